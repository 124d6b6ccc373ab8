package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.rules.Evidence;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Notation;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The symbolic interface as Section 4.4 of the paper implements it. */
public final class SemiSymbolic implements Inference {
    private final SymbolicState state;
    private final DrawRecorder recorder;
    private final Consumer<DrawRecord> draws;
    private final Misfit misfit = new Misfit();
    private @Nullable Enumerator enumerator;
    private int pointReadings;

    /** {@code draws} is called before each draw, and may throw to prevent it. */
    public SemiSymbolic(SymbolicState state, DrawRecorder recorder, Consumer<DrawRecord> draws) {
        this.state = state;
        this.recorder = recorder;
        this.draws = draws;
    }

    public SymbolicState state() {
        return state;
    }

    public Misfit misfit() {
        return misfit;
    }

    /** How many Gaussian readings so far had a probability, and not a density. */
    public int pointReadings() {
        return pointReadings;
    }

    /** Has finite variables enumerated from now on, where they would be drawn. Forks still draw them. */
    void enumerateWith(Enumerator chosen) {
        enumerator = chosen;
    }

    void note(DrawRecord record) {
        draws.accept(record);
    }

    /** The same on a copy of the state. */
    public SemiSymbolic fork() {
        return new SemiSymbolic(state.fork(), recorder, draws);
    }

    /** A question about the state, whose answer may be null. */
    public interface Query<T> {
        @Nullable
        T on(SemiSymbolic fork);
    }

    /** Answers a query on a copy of the state, or gives null if that would take a draw. */
    public <T> @Nullable T withoutDrawing(Query<T> query) {
        try {
            return query.on(new SemiSymbolic(state.fork(), recorder, drawn -> {
                throw new WouldDraw();
            }));
        } catch (WouldDraw refused) {
            return null;
        }
    }

    private static final class WouldDraw extends RuntimeException {
        private static final long serialVersionUID = 1L;

        WouldDraw() {
            super(null, null, false, false);
        }
    }

    @Override
    public RandomVariable assume(Law law, Origin origin) {
        return assume(law, origin, 0);
    }

    RandomVariable assume(Law law, Origin origin, int node) {
        return state.add(state.evalChecked(law, origin), origin, node);
    }

    @Override
    public void value(RandomVariable variable, String reason) {
        // In the paper, value and hoist call each other. An explicit stack keeps a long chain from overflowing the
        // JVM's.
        Deque<Obstacle> pending = new ArrayDeque<>();
        pending.push(new Obstacle(variable, reason));
        while (!pending.isEmpty()) {
            RandomVariable next = pending.peek().variable();
            if (enumerator != null && state.isRandom(next)) {
                enumerator.beforeHoist(next, pending.peek().reason());
            }
            Obstacle obstacle = state.isRandom(next) ? Hoist.hoist(state, next, Hoist.Pass.ALL, null) : null;
            if (obstacle != null) {
                pending.push(obstacle);
                continue;
            }
            String why = pending.pop().reason();
            if (enumerator != null && next.isFinite() && state.isRandom(next)) {
                enumerator.choose(next, why);
            } else if (state.isRandom(next)) {
                draws.accept(new DrawRecord(next.origin(), why));
                state.intervene(next, draw(state.law(next)));
            }
        }
    }

    private Num[] draw(Law root) {
        return root.family() instanceof Univariate family
                ? new Num[] {family.draw(root.numbers(), recorder)}
                : Dirichlet.FAMILY.draw(root.numbers(), recorder);
    }

    @Override
    public Num observe(Law law, Origin origin, Num... value) {
        return condition(assume(law, origin), value);
    }

    @Override
    public Num condition(RandomVariable observed, Num... value) {
        Origin origin = observed.origin();
        Law law = state.law(observed);
        Num rounding = PointMasses.canBeNoiseless(law) ? PointMasses.roundingOf(state, law) : null;
        hoist(observed, Hoist.Pass.ALL_BUT_FINITE, value);
        Law predicted = state.law(observed);
        boolean point = false;
        while (true) {
            point |= rounding != null && PointMasses.restrict(this, observed, value[0], rounding);
            Obstacle obstacle = Hoist.hoist(state, observed, Hoist.Pass.ALL, value);
            if (obstacle == null) {
                break;
            }
            value(obstacle.variable(), obstacle.reason());
            hoist(observed, Hoist.Pass.ALL_BUT_FINITE, value);
        }
        Law marginal = state.law(observed);
        Num score = Evidence.score(marginal.family(), marginal.numbers(), value);
        if (Num.MINUS_INFINITY.less(score).holds()) {
            state.intervene(observed, value);
            misfit.addReading(marginal.family() instanceof Evidence ? predicted : marginal, value, score);
            pointReadings += point ? 1 : 0;
            return score;
        }
        boolean overflow = !score.equalTo(score).holds();
        for (Num parameter : marginal.numbers()) {
            overflow |= !(marginal.family() instanceof Evidence)
                    && !parameter.isFinite().holds();
        }
        if (overflow) {
            throw new Fault(
                    Fault.Kind.BAD_PARAMETER,
                    origin.line(),
                    "an overflow: " + origin + " is predicted as " + Notation.of(marginal, v -> ""));
        }
        return Num.MINUS_INFINITY;
    }

    /** Algorithm 2's {@code hoist}: where no swap is possible it draws the parent and starts again. */
    void hoist(RandomVariable target, Hoist.Pass last, Num @Nullable [] observed) {
        for (Obstacle obstacle = Hoist.hoist(state, target, last, observed);
                obstacle != null;
                obstacle = Hoist.hoist(state, target, last, observed)) {
            value(obstacle.variable(), obstacle.reason());
        }
    }

    /** The law of a {@code factor} over finite variables, to {@link #observe} with no value. */
    public static Law factor(Expr logWeight) {
        return Law.of(Evidence.FAMILY, Constant.ONE, logWeight);
    }
}
