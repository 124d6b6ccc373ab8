package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Replaces variables in expressions: by their values, which is the paper's {@code eval}, or by other variables. */
public final class Substitution {
    /**
     * Up to this many values, a drawn variable's cell is chosen by arithmetic. That is cheaper than a guard, which adds
     * a trace for each value.
     */
    private static final int MAX_SELECTED = 4;

    private Substitution() {}

    /** {@code values} gives a variable's value, one number a component, or null if it has none. */
    public static Expr eval(Expr expr, Function<RandomVariable, Num @Nullable []> values) {
        if (!mentionsAny(expr.variables(), values)) {
            return expr;
        }
        return expr instanceof Table table ? evalTable(table, values) : evalAffine((Affine) expr, values);
    }

    private static boolean mentionsAny(
            List<RandomVariable> variables, Function<RandomVariable, Num @Nullable []> values) {
        for (RandomVariable variable : variables) {
            if (values.apply(variable) != null) {
                return true;
            }
        }
        return false;
    }

    private static Expr evalTable(Table table, Function<RandomVariable, Num @Nullable []> values) {
        for (RandomVariable variable : table.scope()) {
            Num[] value = values.apply(variable);
            if (value != null) {
                return eval(given(table, variable, value[0]), values);
            }
        }
        List<Expr> cells = new ArrayList<>();
        for (Expr cell : table.cells()) {
            cells.add(eval(cell, values));
        }
        return Table.of(table.scope(), cells);
    }

    private static Expr given(Table table, RandomVariable variable, Num value) {
        if (value.isKnown() || !table.isTabulated() || variable.values() > MAX_SELECTED) {
            return Table.given(table, variable, value.toInt(variable.values() - 1));
        }
        List<Expr> cases = new ArrayList<>();
        for (int i = 0; i < variable.values(); i++) {
            cases.add(Table.given(table, variable, i));
        }
        return Table.zipNumbers(cases, n -> n.length == 2 ? value.select(n[1], n[0]) : value.pick(n));
    }

    private static Expr evalAffine(Affine affine, Function<RandomVariable, Num @Nullable []> values) {
        Expr sum = affine.without(atom -> mentionsAny(atom.variables(), values));
        for (Affine.Term term : affine.terms()) {
            if (!mentionsAny(term.atom().variables(), values)) {
                continue;
            }
            Expr value;
            if (term.atom() instanceof Atom.Reference reference) {
                value = new Constant(Objects.requireNonNull(values.apply(reference.variable()))[reference.component()]);
            } else {
                Atom.Application application = (Atom.Application) term.atom();
                List<Expr> operands = map(application.operands(), operand -> eval(operand, values));
                value = Algebra.apply(application.operator(), operands, application.line());
            }
            sum = Algebra.add(sum, Algebra.scale(term.coefficient(), value));
        }
        return sum;
    }

    /** The expression with something else wherever it has this application. */
    public static Expr replace(Expr expr, Atom.Application application, Expr by) {
        if (!expr.mentions(application.variables().get(0))) {
            return expr;
        }
        if (expr instanceof Table table) {
            return Table.of(table.scope(), map(table.cells(), cell -> replace(cell, application, by)));
        }
        Affine affine = (Affine) expr;
        Expr sum = affine.without(atom -> contains(atom, application));
        for (Affine.Term term : affine.terms()) {
            if (term.atom() instanceof Atom.Application outer && contains(outer, application)) {
                Expr value = outer.equals(application)
                        ? by
                        : Algebra.apply(
                                outer.operator(),
                                map(outer.operands(), operand -> replace(operand, application, by)),
                                outer.line());
                sum = Algebra.add(sum, Algebra.scale(term.coefficient(), value));
            }
        }
        return sum;
    }

    private static boolean contains(Atom atom, Atom.Application wanted) {
        return atom instanceof Atom.Application application
                && (application.equals(wanted)
                        || application.operands().stream()
                                .flatMap(operand -> Atom.Application.in(operand).stream())
                                .anyMatch(inner -> contains(inner, wanted)));
    }

    /** The same expression over other variables, with no arithmetic done. */
    public static Expr rename(Expr expr, UnaryOperator<RandomVariable> names) {
        if (expr instanceof Table table) {
            return Table.of(map(table.scope(), names), map(table.cells(), cell -> rename(cell, names)));
        }
        if (expr instanceof Affine affine) {
            return Affine.of(
                    affine.offset(),
                    map(affine.terms(), term -> new Affine.Term(term.coefficient(), rename(term.atom(), names))));
        }
        return expr;
    }

    private static Atom rename(Atom atom, UnaryOperator<RandomVariable> names) {
        if (atom instanceof Atom.Reference reference) {
            return new Atom.Reference(names.apply(reference.variable()), reference.component());
        }
        Atom.Application application = (Atom.Application) atom;
        List<Expr> operands = map(application.operands(), operand -> rename(operand, names));
        return Atom.Application.of(application.operator(), operands, application.line());
    }

    public static <T> List<T> map(List<T> items, UnaryOperator<T> function) {
        List<T> mapped = new ArrayList<>(items.size());
        for (T item : items) {
            mapped.add(function.apply(item));
        }
        return mapped;
    }
}
