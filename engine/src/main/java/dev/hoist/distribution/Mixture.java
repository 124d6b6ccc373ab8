package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** A weighted mixture of points and of scaled distributions: the posterior of one output across the particles. */
public final class Mixture {
    /** An int with more values than this has no table of probabilities. */
    public static final int MAX_LISTED = 64;

    /** The search for a quantile stops here, short of an overflow. */
    private static final double FAR = Double.MAX_VALUE / 16;

    private static final double RELATIVE_ACCURACY = 1e-13;

    /** The distribution of {@code shift + scale · X}. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Part(double weight, Univariate family, double[] parameters, double shift, double scale) {
        double cdf(double x) {
            double at = (x - shift) / scale;
            if (scale > 0) {
                return family.cdf(parameters, at);
            }
            return 1 - family.cdf(parameters, family.type() == Type.Scalar.FLOAT ? at : Math.ceil(at) - 1);
        }

        double tail(double x, boolean upper) {
            double at = (x - shift) / scale;
            if (upper != scale > 0) {
                return family.cdf(parameters, family.type() == Type.Scalar.FLOAT ? at : Math.ceil(at) - 1);
            }
            // By symmetry, a Gaussian's upper tail keeps its digits.
            return family instanceof Gaussian
                    ? family.cdf(new double[] {at, parameters[1]}, parameters[0])
                    : 1 - family.cdf(parameters, at);
        }
    }

    private final Points points = new Points();
    private final List<Part> parts = new ArrayList<>();
    private final Cancellation cancellation;
    private double total;

    public Mixture(Cancellation cancellation) {
        this.cancellation = cancellation;
    }

    public void addPoint(double weight, double value) {
        if (weight > 0) {
            points.add(value, weight);
            total += weight;
        }
    }

    public void add(double weight, Univariate family, double[] parameters, double shift, double scale) {
        if (scale == 0) {
            addPoint(weight, shift);
        } else if (family instanceof Gaussian && parameters[1] == 0) {
            addPoint(weight, shift + scale * parameters[0]);
        } else if (weight > 0) {
            parts.add(new Part(weight, family, parameters, shift, scale));
            total += weight;
        }
    }

    /** The probability of each value of an int, or nothing if it has more than {@code most}. */
    public SortedMap<Long, Double> probabilities(int most) {
        SortedMap<Long, Double> listed = new TreeMap<>();
        points.sort(cancellation);
        for (int i = 0; i < points.size() && i <= most; i++) {
            listed.put((long) points.value(i), points.weight(i) / total);
        }
        for (Part part : parts) {
            cancellation.check();
            double lowest = part.family.lowest(part.parameters);
            double values = part.family.highest(part.parameters) - lowest + 1;
            if (values > most || listed.size() > most) {
                return new TreeMap<>();
            }
            Num[] known = Families.known(part.parameters);
            for (int i = 0; i < values; i++) {
                double mass =
                        Math.exp(part.family.score(known, Num.of(lowest + i)).peek());
                if (mass > 0) {
                    long value = (long) (part.shift + part.scale * (lowest + i));
                    listed.merge(value, part.weight / total * mass, Double::sum);
                }
            }
        }
        return listed.size() > most ? new TreeMap<>() : listed;
    }

    /** The probability of a value above x, or else below it. */
    public double tail(double x, boolean upper) {
        double mass = 0;
        for (int i = 0; i < points.size(); i++) {
            mass += (upper ? points.value(i) > x : points.value(i) < x) ? points.weight(i) : 0;
        }
        for (int i = 0; i < parts.size(); i++) {
            cancellation.checkAt(i);
            mass += parts.get(i).weight * parts.get(i).tail(x, upper);
        }
        return Math.min(1, mass / total);
    }

    /** The least x at which the mixture's distribution function reaches p. */
    public double quantile(double p) {
        points.sort(cancellation);
        if (parts.isEmpty()) {
            return points.reaching(p * total);
        }
        double guess = partQuantile(parts.get(0), p);
        if (parts.size() == 1 && points.size() == 0) {
            return guess;
        }
        double spread = Math.abs(partQuantile(parts.get(0), 0.75) - partQuantile(parts.get(0), 0.25));
        spread = Math.max(spread, Math.max(Math.ulp(guess), Double.MIN_NORMAL));
        double low = reach(guess, -spread, p);
        double high = reach(guess, spread, p);
        if (Math.max(-low, high) >= FAR) {
            return -low >= FAR ? low : high;
        }
        double accuracy = RELATIVE_ACCURACY * spread;
        double root = new BrentSolver(RELATIVE_ACCURACY, accuracy, 0).solve(10_000, x -> cdf(x) - p, low, high);
        // The solver stops near a jump of the distribution function, not on it, so snap to a point that is close.
        double slack = 8 * (accuracy + RELATIVE_ACCURACY * Math.abs(root));
        int last = points.countUpTo(root + slack) - 1;
        return last >= 0 && points.value(last) >= root - slack ? points.value(last) : root;
    }

    /** Walks from x in growing strides until the distribution function is on the far side of p. */
    private double reach(double x, double stride, double p) {
        while ((cdf(x) < p) == (stride > 0) && Math.abs(x) < FAR) {
            x += stride;
            stride *= 4;
        }
        return x;
    }

    private static double partQuantile(Part part, double p) {
        double x = part.shift + part.scale * part.family.quantile(part.parameters, part.scale > 0 ? p : 1 - p);
        return Math.max(-Double.MAX_VALUE, Math.min(x, Double.MAX_VALUE));
    }

    private double cdf(double x) {
        double mass = points.weightUpTo(x);
        for (int i = 0; i < parts.size(); i++) {
            cancellation.checkAt(i);
            mass += parts.get(i).weight * parts.get(i).cdf(x);
        }
        return mass / total;
    }
}
