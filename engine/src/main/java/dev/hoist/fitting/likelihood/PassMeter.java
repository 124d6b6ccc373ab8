package dev.hoist.fitting.likelihood;

/** Counts a fit's passes against their limit, and reports its progress. */
public final class PassMeter {
    /** Is told of each pass. */
    public interface Listener {
        void passed(double done, long passes, double best);
    }

    /** Unwinds a search that has had all its passes. */
    public static final class Spent extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Spent() {
            super("no passes are left", null, false, false);
        }
    }

    public final long limit;

    private final Listener listener;
    private long passes;
    private double best = Double.NEGATIVE_INFINITY;
    private double done;
    private double expected = 100;

    public PassMeter(long limit, Listener listener) {
        this.limit = limit;
        this.listener = listener;
    }

    public long passes() {
        return passes;
    }

    /** Guesses how many more passes there will be. Each takes its share of what is left, so the end is never reached. */
    public void expect(double more) {
        expected = more;
    }

    void begin() {
        if (passes >= limit) {
            throw new Spent();
        }
    }

    /** A pass over only a part of the series has a total of negative infinity. */
    void end(double total) {
        best = Math.max(best, total);
        done += (0.99 - done) * Math.min(1, 2 / expected);
        listener.passed(done, ++passes, best);
    }

    public void finish(double total) {
        listener.passed(1, passes, total);
    }
}
