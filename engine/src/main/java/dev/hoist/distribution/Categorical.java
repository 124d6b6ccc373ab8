package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Probabilities;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ints 0 … k − 1, with one parameter for the probability of each, held as {@link Probabilities} are. */
public final class Categorical implements Univariate {
    public static final Categorical FAMILY = new Categorical();
    private static final List<Parameter> PARAMETERS = List.of(new Parameter("probability", Domain.PROBABILITY));
    /** Lets probabilities be written to six places. */
    private static final Num SUM_TOLERANCE = Num.of(1e-5);

    private Categorical() {}

    @Override
    public String name() {
        return "categorical";
    }

    @Override
    public List<Parameter> parameters() {
        return PARAMETERS;
    }

    @Override
    public Type.Scalar type() {
        return Type.Scalar.INT;
    }

    @Override
    public Num draw(Num[] held, DrawRecorder recorder) {
        Num u = recorder.uniform();
        if (held.length == 2) {
            return u.less(held[1]);
        }
        Num[] p = plain(held);
        // Scaling by the rounded sum keeps a last value of probability 0 from being drawn.
        u = u.times(sum(p));
        Num below = Num.ZERO;
        Num drawn = Num.ZERO;
        for (int i = 0; i + 1 < p.length; i++) {
            below = below.plus(p[i]);
            drawn = drawn.plus(below.atMost(u));
        }
        return drawn;
    }

    @Override
    public Num score(Num[] p, Num x) {
        return Probabilities.log(mass(p, x));
    }

    @Override
    public Num mean(Num[] p) {
        Num mean = Num.ZERO;
        for (int i = 1; i < p.length; i++) {
            mean = mean.plus(Probabilities.plain(p[i]).times(i));
        }
        return mean;
    }

    @Override
    public Num variance(Num[] p) {
        Num mean = mean(p);
        Num variance = Num.ZERO;
        for (int i = 0; i < p.length; i++) {
            variance = variance.plus(
                    Probabilities.plain(p[i]).times(Num.of(i).minus(mean).squared()));
        }
        return variance;
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        // The values that are no likelier than x have at most this probability together.
        return Surprises.ofLogTail(score.plus(Math.log(p.length)));
    }

    @Override
    public double cdf(double[] p, double x) {
        double mass = 0;
        for (int i = 0; i < p.length && i <= x; i++) {
            mass += Probabilities.probabilityPlain(p[i]);
        }
        return x >= p.length - 1 ? 1 : mass;
    }

    @Override
    public double highest(double[] p) {
        return p.length - 1;
    }

    @Override
    public @Nullable String jointFault(Num[] p) {
        return sumsToOne(p).holds() ? null : "its probabilities must add up to 1, but add up to " + sum(p);
    }

    /** The probability of x, which is 0 out of range. */
    public static Num mass(Num[] p, Num x) {
        Num inRange = Num.ZERO.atMost(x).and(x.less(Num.of(p.length)));
        return inRange.select(x.pick(p), Num.ZERO);
    }

    public static Num[] normalised(Num[] weights) {
        Num sum = sum(weights);
        Num[] p = new Num[weights.length];
        for (int i = 0; i < p.length; i++) {
            p[i] = weights[i].over(sum);
        }
        return p;
    }

    static Num sumsToOne(Num[] p) {
        return sum(p).plus(-1).abs().atMost(SUM_TOLERANCE);
    }

    static Num sum(Num[] p) {
        Num sum = Num.ZERO;
        for (Num each : p) {
            sum = sum.plus(each);
        }
        return sum;
    }

    private static Num[] plain(Num[] held) {
        return Arrays.stream(held).map(Probabilities::plain).toArray(Num[]::new);
    }
}
