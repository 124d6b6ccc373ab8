package dev.hoist.trace;

import org.jspecify.annotations.Nullable;

/** Numbers the draws of one run and records them. */
public final class DrawRecorder {
    private final Tape tape;
    private final KeyedRandom draws;
    private long next;
    private @Nullable Runnable beforeFirst;

    /** Draws are numbered from {@code first}. Runs that must not share random numbers start far apart. */
    public DrawRecorder(Tape tape, KeyedRandom draws, long first) {
        this.tape = tape;
        this.draws = draws;
        this.next = first;
    }

    /** Has something run just before the first draw, if there is one. */
    public void beforeFirstDraw(Runnable action) {
        beforeFirst = action;
    }

    public Num uniform() {
        Num draw = next();
        return tape.record(Op.DRAW_UNIFORM, draws.drawUniform(draw.peek()), draw, Num.ZERO, Num.ZERO);
    }

    public Num normal() {
        Num draw = next();
        return tape.record(Op.DRAW_NORMAL, draws.drawNormal(draw.peek()), draw, Num.ZERO, Num.ZERO);
    }

    /** The logarithm of a gamma variate of rate 1. */
    public Num logGamma(Num shape) {
        Num draw = next();
        return tape.record(Op.DRAW_LOG_GAMMA, draws.drawLogGamma(draw.peek(), shape.peek()), draw, shape, Num.ZERO);
    }

    public Num poisson(Num rate) {
        Num draw = next();
        return tape.record(Op.DRAW_POISSON, draws.drawPoisson(draw.peek(), rate.peek()), draw, rate, Num.ZERO);
    }

    public Num binomial(Num trials, Num p) {
        Num draw = next();
        return tape.record(Op.DRAW_BINOMIAL, draws.drawBinomial(draw.peek(), trials.peek(), p.peek()), draw, trials, p);
    }

    private Num next() {
        Runnable action = beforeFirst;
        beforeFirst = null;
        if (action != null) {
            action.run();
        }
        return Num.of((double) next++);
    }
}
