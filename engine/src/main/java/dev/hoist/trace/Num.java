package dev.hoist.trace;

import org.jspecify.annotations.Nullable;

/**
 * A double whose arithmetic may be recorded on a {@link Tape}. It is either <em>known</em>, the same for every particle
 * and step, or dynamic. Arithmetic with a known 0 or 1 is simplified away. That happens whether or not the tape is
 * recording, so both give the same bits.
 *
 * <p>Code that runs on these may branch only through {@link #isTrue}, {@link #holds} and {@link #toInt}, or on what is
 * known: a kernel would not check any other branch. A bool is 0 or 1.
 */
public final class Num {
    public static final Num ZERO = of(0);
    public static final Num ONE = of(1);
    public static final Num HALF = of(0.5);
    public static final Num INFINITY = of(Double.POSITIVE_INFINITY);
    public static final Num MINUS_INFINITY = of(Double.NEGATIVE_INFINITY);

    private final double value;
    private final @Nullable Tape tape;
    private final int entry;

    /**
     * The x for which this is exp x, if any. A density takes the log of a variance such as exp h, and so gets h back.
     */
    private final @Nullable Num exponent;

    Num(double value, @Nullable Tape tape, int entry) {
        this(value, tape, entry, null);
    }

    private Num(double value, @Nullable Tape tape, int entry, @Nullable Num exponent) {
        this.exponent = exponent;
        this.value = value;
        this.tape = tape;
        this.entry = entry;
    }

    /** A known number. */
    public static Num of(double value) {
        return new Num(value, null, -1);
    }

    /** The value in this run, unrecorded: for results and messages, never for a decision. */
    public double peek() {
        return value;
    }

    public boolean isKnown() {
        return tape == null;
    }

    /** Whether this is known to be {@code constant}. */
    public boolean is(double constant) {
        return tape == null && value == constant;
    }

    /** Whether the two are equal for every particle. */
    @SuppressWarnings("ReferenceEquality")
    public boolean sameAs(Num other) {
        return this == other || (tape == null && other.is(value));
    }

    int entry() {
        return entry;
    }

    /** Decides on a bool, and records the decision as a guard. */
    public boolean isTrue() {
        return tape == null ? value != 0 : tape.decide(this, false);
    }

    /** As {@link #isTrue}, for a check that only bad data fails. The plan assumes that it passes. */
    public boolean holds() {
        return tape == null ? value != 0 : tape.decide(this, true);
    }

    /** Decides on an int from 0 to {@code max}. It searches upwards by doubling, so a small int takes few guards. */
    public int toInt(int max) {
        if (tape == null) {
            return (int) value;
        }
        long low = 0;
        long above = 1;
        while (above <= max && !less(of((double) above)).isTrue()) {
            low = above;
            above *= 2;
        }
        above = Math.min(above, max + 1L);
        while (above - low > 1) {
            long middle = (low + above) / 2;
            if (less(of((double) middle)).isTrue()) {
                above = middle;
            } else {
                low = middle;
            }
        }
        return (int) low;
    }

    public Num plus(Num other) {
        return is(0) ? other : other.is(0) ? this : apply(Op.ADD, other);
    }

    public Num plus(double other) {
        return plus(of(other));
    }

    /** A sum that is exactly 0 if its terms cancel to within rounding error, which a later division would magnify. */
    public Num plusCancelling(Num other) {
        return is(0) ? other : other.is(0) ? this : apply(Op.CANCEL, other);
    }

    public Num minus(Num other) {
        return other.is(0) ? this : is(0) ? other.negate() : apply(Op.SUBTRACT, other);
    }

    public Num times(Num other) {
        if (is(0) || other.is(0)) {
            return ZERO;
        }
        return is(1) ? other : other.is(1) ? this : apply(Op.MULTIPLY, other);
    }

    public Num times(double other) {
        return times(of(other));
    }

    /** The divisor must not be zero. */
    public Num over(Num other) {
        return is(0) || other.is(1) ? this : apply(Op.DIVIDE, other);
    }

    /** This over {@code divisor}, or {@code ifZero} if that is zero. */
    public Num overOr(Num divisor, Num ifZero) {
        if (divisor.isKnown()) {
            return Math.abs(divisor.value) < Double.MIN_NORMAL ? ifZero : over(divisor);
        }
        if (sameAs(divisor) && ifZero.is(1)) {
            return ONE;
        }
        return is(0) && ifZero.is(0) ? ZERO : apply(Op.DIVIDE_OR, divisor, ifZero);
    }

    public Num negate() {
        return is(0) ? this : apply(Op.NEGATE);
    }

    public Num squared() {
        return times(this);
    }

    public Num log() {
        return apply(Op.LOG);
    }

    public Num exp() {
        return apply(Op.EXP);
    }

    public Num sqrt() {
        return apply(Op.SQRT);
    }

    public Num abs() {
        return apply(Op.ABS);
    }

    /** This times a logarithm, where 0 · log 0 is 0. */
    public Num timesLog(Num log) {
        return isKnown() ? times(log) : apply(Op.TIMES_LOG, log);
    }

    public Num less(Num other) {
        return apply(Op.LESS, other);
    }

    public Num atMost(Num other) {
        return apply(Op.LESS_OR_EQUAL, other);
    }

    public Num equalTo(Num other) {
        return apply(Op.EQUAL, other);
    }

    public Num isFinite() {
        return abs().less(INFINITY);
    }

    public Num and(Num other) {
        return times(other);
    }

    public Num not() {
        return ONE.minus(this);
    }

    /** One of two numbers by this bool, without a guard. */
    public Num select(Num then, Num otherwise) {
        if (isKnown()) {
            return value != 0 ? then : otherwise;
        }
        if (then.sameAs(otherwise)) {
            return then;
        }
        return then.is(1) && otherwise.is(0) ? this : apply(Op.SELECT, then, otherwise);
    }

    /** The item that this int names, without a guard; the first if it names none. */
    public Num pick(Num[] items) {
        Num picked = items[0];
        for (int i = 1; i < items.length; i++) {
            picked = equalTo(of(i)).select(items[i], picked);
        }
        return picked;
    }

    public Num apply(Op op) {
        return apply(op, ZERO);
    }

    public Num apply(Op op, Num b) {
        if (op == Op.LOG && exponent != null) {
            return exponent;
        }
        Num result = apply(op, b, ZERO);
        return op == Op.EXP ? new Num(result.value, result.tape, result.entry, this) : result;
    }

    Num apply(Op op, Num b, Num c) {
        double result = op.apply(value, b.value, c.value);
        Tape owner = tape != null ? tape : b.tape != null ? b.tape : c.tape;
        return owner == null ? of(result) : owner.record(op, result, this, b, c);
    }

    /** The value as a model would write it, for messages. */
    @Override
    public String toString() {
        return value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
    }
}
