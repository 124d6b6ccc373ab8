package dev.hoist.step;

import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Approximator;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.methods.ImpossibleCells;
import dev.hoist.symbolic.methods.Inference;
import dev.hoist.symbolic.methods.SemiSymbolic;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the parts of the interpreter share during one particle's step. */
final class StepContext {
    /**
     * A larger nonlinear expression has its variables drawn, so that no recursive walk over one overflows the stack.
     */
    private static final int MAX_EXPRESSION_SIZE = 400;

    final SymbolicState state;
    final SemiSymbolic core;
    final Inference inference;
    /** The same as {@link #inference}, if that approximates. */
    final @Nullable Approximator approximator;

    final DrawRecorder recorder;
    final WorkBudget budget;
    final StepLimits limits;
    final Set<DrawRecord> drawn = new LinkedHashSet<>();
    /** The variable that stands for each missing input that has been predicted. */
    final IdentityHashMap<Expr, Expr> predicted = new IdentityHashMap<>();

    Num logWeight = Num.ZERO;
    ReadingKinds readings = ReadingKinds.NONE;
    /** The first overflow, kept to explain a result that is not finite. It takes no part in any decision. */
    @Nullable
    Fault overflow;

    StepContext(
            Function<SemiSymbolic, Inference> method,
            SymbolicState state,
            DrawRecorder recorder,
            WorkBudget budget,
            StepLimits limits) {
        this.state = state;
        this.recorder = recorder;
        this.budget = budget;
        this.limits = limits;
        this.core = new SemiSymbolic(state, recorder, drawn::add);
        this.inference = method.apply(core);
        this.approximator = inference instanceof Approximator chosen ? chosen : null;
    }

    /** The number in a value, or in an array of size 1, with the variables drawn so far replaced by their values. */
    Expr scalar(Value value) {
        while (value instanceof Compound compound) {
            value = compound.get(0);
        }
        Expr expr = (Expr) value;
        return state.eval(expr instanceof Undefined ? predicted.getOrDefault(expr, expr) : expr);
    }

    /** The same for each number in a value. */
    Value current(Value value) {
        return Compound.map(value, expr -> {
            budget.spend(1);
            return scalar(expr);
        });
    }

    Expr apply(Operator operator, int line, Value... values) {
        List<Expr> operands = new ArrayList<>(values.length);
        for (Value value : values) {
            operands.add(scalar(value));
        }
        Expr result = ImpossibleCells.repair(core, Algebra.apply(operator, operands, line));
        List<Expr> cells = Table.cellsOf(result);
        budget.spend((long) cells.size() * result.size());
        if (result instanceof Constant constant) {
            if (overflow == null
                    && operator != Operator.LOG
                    && !Double.isFinite(constant.number().peek())) {
                String shown = Arrays.stream(Table.numbers(operands.stream()
                                .filter(Constant.class::isInstance)
                                .toList()))
                        .map(Num::toString)
                        .collect(Collectors.joining(" and "));
                overflow =
                        new Fault(Fault.Kind.BAD_PARAMETER, line, "`" + operator.symbol() + "` overflows on " + shown);
            }
        } else if (result.size() > MAX_EXPRESSION_SIZE
                && cells.stream().anyMatch(cell -> cell instanceof Affine affine && !affine.isLinear())) {
            return force(result, "an expression over it at line " + line + " grew too large");
        }
        return result;
    }

    /** The paper's {@code value} on an expression: draws its variables until it is constant or undefined. */
    Expr force(Value value, String reason) {
        return drawUntil(value, reason, expr -> false);
    }

    /** As {@link #force} for a bool, both of whose values can be tried even if it compares Gaussians. */
    Expr decide(Value condition, int line, String reason) {
        return force(
                approximator == null
                        ? condition
                        : approximator.decide(scalar(condition), new Origin("a condition", line), reason),
                reason);
    }

    /** Draws variables until the value depends on finite ones alone, and so is a number or a table of numbers. */
    Expr tabulate(Value value, String reason) {
        return drawUntil(value, reason, expr -> Table.cellsOf(expr).stream().noneMatch(cell -> cell instanceof Affine));
    }

    private Expr drawUntil(Value value, String reason, Predicate<Expr> done) {
        Expr expr = scalar(value);
        while (!expr.variables().isEmpty() && !done.test(expr)) {
            inference.value(Inference.firstNeeded(expr), Table.overflows(expr) ? Table.TOO_LARGE : reason);
            expr = state.eval(expr);
        }
        return expr;
    }
}
