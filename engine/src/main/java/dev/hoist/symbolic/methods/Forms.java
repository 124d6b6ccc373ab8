package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Formula;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The linear forms through which some expressions read their variables, all of which are Gaussian. There is one for
 * {@code exp (u *@ w)} however long {@code w} is, and an approximation's cost depends only on their number.
 */
final class Forms {
    /** An expression's linear part, as a multiple of one of the forms. */
    private record Multiple(int form, Num factor) {}

    private final List<Affine> forms = new ArrayList<>();
    private final Map<Expr, Multiple> multiples = new HashMap<>();
    private final List<RandomVariable> variables;
    private final IdentityHashMap<Atom.Application, List<Expr>> operands = new IdentityHashMap<>();

    Forms(List<Expr> expressions) {
        variables = RandomVariable.in(expressions);
        expressions.forEach(this::collect);
        if (areTheVariables()) {
            forms.clear();
            variables.forEach(variable -> forms.add((Affine) variable.asExpr()));
        }
    }

    private boolean areTheVariables() {
        return variables.size() <= forms.size();
    }

    int size() {
        return forms.size();
    }

    private void collect(Expr expr) {
        if (expr instanceof Affine affine) {
            if (linearPart(affine) instanceof Affine linear) {
                multiples.computeIfAbsent(linear, unused -> find(linear));
            }
            Atom.Application.in(affine).forEach(inner -> operandsOf(inner).forEach(this::collect));
        }
    }

    private static Expr linearPart(Affine affine) {
        return Affine.of(
                Num.ZERO,
                affine.terms().stream()
                        .filter(term -> term.atom() instanceof Atom.Reference)
                        .toList());
    }

    /** A comparison reads only the difference of its sides. */
    private List<Expr> operandsOf(Atom.Application application) {
        List<Expr> given = application.operands();
        boolean compares = application.operator() == Operator.LESS || application.operator() == Operator.LESS_OR_EQUAL;
        return compares && given.stream().allMatch(Affine.class::isInstance)
                ? operands.computeIfAbsent(
                        application, unused -> List.of(Algebra.subtract(given.get(0), given.get(1)), Constant.ZERO))
                : given;
    }

    private Multiple find(Affine linear) {
        boolean single = linear.terms().size() == 1;
        Affine form = single ? Affine.of(linear.terms().get(0).atom()) : linear;
        Num factor = single ? linear.terms().get(0).coefficient() : Num.ONE;
        for (int i = 0; i < forms.size(); i++) {
            Num ratio = form.equals(forms.get(i)) ? factor : single ? null : ratio(form, forms.get(i));
            if (ratio != null) {
                return new Multiple(i, ratio);
            }
        }
        forms.add(form);
        return new Multiple(forms.size() - 1, factor);
    }

    /** The number that one form is times another, if there is one. */
    private static @Nullable Num ratio(Affine form, Affine other) {
        if (!form.variables().equals(other.variables())) {
            return null;
        }
        Num across = Num.ZERO;
        Num squares = Num.ZERO;
        for (Affine.Term term : other.terms()) {
            across = across.plus(term.coefficient().times(form.coefficient(term.atom())));
            squares = squares.plus(term.coefficient().squared());
        }
        Num ratio = across.overOr(squares, Num.ZERO);
        Num left = Num.ZERO;
        for (Affine.Term term : other.terms()) {
            left = left.plus(form.coefficient(term.atom())
                    .plusCancelling(ratio.times(term.coefficient()).negate())
                    .abs());
        }
        return left.equalTo(Num.ZERO).isTrue() ? ratio : null;
    }

    /** One of the expressions, as a number of a formula whose variables are the forms. */
    Num translate(Expr expr, Formula.Builder formula) {
        if (!(expr instanceof Affine affine)) {
            // A fault can lie in the side of an `if` that some points do not take.
            return expr instanceof Constant constant ? formula.lift(constant.number()) : Num.of(Double.NaN);
        }
        Num sum = formula.lift(affine.offset());
        if (!areTheVariables() && linearPart(affine) instanceof Affine linear) {
            Multiple multiple = Objects.requireNonNull(multiples.get(linear));
            sum = sum.plus(formula.lift(multiple.factor).times(formula.variable(multiple.form)));
        }
        for (Affine.Term term : affine.terms()) {
            if (term.atom() instanceof Atom.Application application) {
                Num[] numbers = operandsOf(application).stream()
                        .map(operand -> translate(operand, formula))
                        .toArray(Num[]::new);
                sum = sum.plus(formula.lift(term.coefficient())
                        .times(application.operator().unchecked(numbers)));
            } else if (areTheVariables()) {
                Num variable = formula.variable(variables.indexOf(((Atom.Reference) term.atom()).variable()));
                sum = sum.plus(formula.lift(term.coefficient()).times(variable));
            }
        }
        return sum;
    }

    /** Makes each form a variable, and hoists them above all others. Every ancestor must be a plain Gaussian. */
    Chain hoist(SymbolicState state, Origin origin) {
        List<RandomVariable> links = new ArrayList<>();
        BitSet roots = new BitSet();
        for (Affine form : forms) {
            RandomVariable link = form.terms().size() == 1
                    ? form.variables().get(0)
                    : state.add(Law.of(Gaussian.FAMILY, form, Constant.ZERO), origin, 0);
            if (Hoist.hoistDirectly(state, link, roots, null) != null) {
                throw new IllegalStateException("two plain Gaussians could not be swapped");
            }
            roots.set(link.id());
            links.add(link);
        }
        return new Chain(state, links);
    }
}
