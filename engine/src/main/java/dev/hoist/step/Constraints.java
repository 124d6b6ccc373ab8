package dev.hoist.step;

import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Inference;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Observes a {@code dirac}: conditions on a value being equal to a reading. */
final class Constraints {
    private static final Set<Operator> FLATTENING = EnumSet.of(
            Operator.MIN,
            Operator.MAX,
            Operator.FLOOR,
            Operator.TRUNCATE,
            Operator.IF,
            Operator.LOOKUP,
            Operator.LESS,
            Operator.LESS_OR_EQUAL,
            Operator.EQUAL);

    private final StepContext context;
    private final Weigher weigher;

    Constraints(StepContext context, Weigher weigher) {
        this.context = context;
        this.weigher = weigher;
    }

    void equate(Value given, Num reading, Origin origin) {
        String reason = "the value that " + origin + " must equal depends on it";
        while (true) {
            context.budget.spend(1);
            Expr value = context.scalar(given);
            if (isGaussianInEachCell(value)) {
                context.inference.beginNode(List.of(value));
                weigher.observe(Law.of(Gaussian.FAMILY, value, Constant.ZERO), origin, reading);
                return;
            } else if (value instanceof Table table
                    && table.cells().stream().anyMatch(cell -> unknownIn(cell) != null)) {
                context.inference.value(table.scope().get(0), reason);
                continue;
            }
            Affine.Term unknown = unknownIn(value);
            Expr rest = unknown == null ? value : ((Affine) value).without(unknown.atom()::equals);
            if (unknown != null && rest instanceof Constant offset) {
                solve(unknown, reading.minus(offset.number()), origin);
                return;
            }
            Num score = context.approximator == null ? null : context.approximator.equate(value, reading, origin);
            if (score != null) {
                weigher.add(score, origin);
                if (!hasFlatPart(value)) {
                    weigher.count(origin, false);
                }
                return;
            } else if (!value.variables().equals(context.scalar(given).variables())) {
                continue;
            } else if (unknown == null) {
                compare(value, reading, origin);
                return;
            }
            context.inference.value(Inference.firstNeeded(rest), reason);
        }
    }

    /** Such a function of a continuous variable gives some readings a probability, and others a density. */
    private static boolean hasFlatPart(Expr value) {
        return Table.cellsOf(value).stream()
                .flatMap(cell -> Atom.Application.in(cell).stream())
                .anyMatch(application -> FLATTENING.contains(application.operator())
                        || application.operands().stream().anyMatch(Constraints::hasFlatPart));
    }

    private boolean isGaussianInEachCell(Expr value) {
        List<Expr> cells = Table.cellsOf(value);
        return cells.stream().anyMatch(context.state::isGaussian)
                && cells.stream().allMatch(cell -> cell instanceof Constant || context.state.isGaussian(cell));
    }

    /** A continuous variable that the value is linear in, and so can be solved for. A Gaussian is preferred. */
    private Affine.@Nullable Term unknownIn(Expr value) {
        Affine.Term found = null;
        for (Affine.Term term : value instanceof Affine affine ? affine.terms() : List.<Affine.Term>of()) {
            if (term.atom() instanceof Atom.Reference reference
                    && context.state.law(reference.variable()).family() instanceof Univariate family
                    && family.type() == Type.Scalar.FLOAT
                    && (found == null || family instanceof Gaussian)
                    && !((Affine) value).without(reference::equals).mentions(reference.variable())
                    && Num.ZERO.less(term.coefficient().abs()).holds()) {
                found = term;
            }
        }
        return found;
    }

    private void solve(Affine.Term unknown, Num target, Origin origin) {
        RandomVariable variable = ((Atom.Reference) unknown.atom()).variable();
        weigher.add(() -> context.inference.condition(variable, target.over(unknown.coefficient())), origin);
        weigher.add(unknown.coefficient().abs().log().negate(), origin);
        weigher.count(origin, false);
    }

    /** Floats match to 12 digits, since both are rounded. Two ints that differ never do. */
    private void compare(Expr value, Num reading, Origin origin) {
        int line = origin.line();
        Expr distance =
                context.apply(Operator.ABS, line, context.apply(Operator.SUBTRACT, line, value, new Constant(reading)));
        Num allowed = reading.abs().times(2 * Gaussian.ROUNDING).apply(Op.MIN, Num.HALF);
        Expr matches = context.apply(Operator.LESS_OR_EQUAL, line, distance, new Constant(allowed));
        weigher.factor(context.apply(Operator.LOG, line, matches), line);
        weigher.count(origin, true);
    }
}
