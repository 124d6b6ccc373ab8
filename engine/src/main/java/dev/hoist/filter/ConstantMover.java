package dev.hoist.filter;

import dev.hoist.approximation.FactoredGaussian;
import dev.hoist.kernel.Particles;
import dev.hoist.step.FixedParameters;
import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.KeyedRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * Moves the drawn constants at each resampling, by Liu and West's kernel (2001), so that they do not thin out to one
 * value. Each is shrunk towards the mean and jittered, which keeps the mean and the covariance. That is done on a scale
 * where the constants are unbounded, and for each mode apart.
 */
final class ConstantMover {
    /** In standard deviations, for up to 1,000 particles. More lie closer together, and need less. */
    private static final double JITTER = 0.4;
    /** The most jitter on a log scale, for 1,000. The rest of a particle was worked out for the old value, and must still suit. */
    private static final double MOST_LOG_JITTER = 2;

    private static final int MOST_NUMBERS = 64;

    /** A slot that can be moved, with the range of its numbers. Either end may be infinite. */
    private record Range(int slot, double low, double high) {
        double unbounded(double x) {
            if (low == Double.NEGATIVE_INFINITY) {
                return x;
            }
            double above = Math.log(Math.max(x - low, x < low ? Double.NaN : Double.MIN_NORMAL));
            return high == Double.POSITIVE_INFINITY ? above : above - Math.log(Math.max(high - x, Math.ulp(high)));
        }

        double bounded(double t) {
            if (low == Double.NEGATIVE_INFINITY) {
                return t;
            }
            // Kept where its square and its reciprocal's are finite, and off the ends, which a model may not allow.
            double odds = Math.exp(Math.max(-340, Math.min(340, t)));
            return high == Double.POSITIVE_INFINITY
                    ? odds
                    : Math.max(
                            Math.nextUp(low), Math.min(Math.nextDown(high), low + (high - low) * (odds / (1 + odds))));
        }
    }

    /** One number of one slot. */
    private record Coordinate(Range range, int index) {}

    private final List<Range> ranges = new ArrayList<>();
    private final List<Coordinate> coordinates = new ArrayList<>();
    private final List<FixedParameters.Fixed> constants;
    private final ModeFinder modes;
    private final LongConsumer memory;
    private double[] points = new double[0];

    ConstantMover(Stepper stepper, double[] parameters, LongConsumer memory) {
        this.memory = memory;
        this.modes = new ModeFinder(memory);
        this.constants = stepper.fixed().slots();
        for (FixedParameters.Fixed fixed : constants) {
            Range range = switch (fixed.support()) {
                case REAL -> new Range(fixed.slot(), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
                case POSITIVE -> new Range(fixed.slot(), 0, Double.POSITIVE_INFINITY);
                case UNIT_INTERVAL -> new Range(fixed.slot(), 0, 1);
                case INTERVAL ->
                    new Range(
                            fixed.slot(),
                            stepper.constantOf(fixed.lowRegister(), parameters),
                            stepper.constantOf(fixed.highRegister(), parameters));
                case UNKNOWN -> null;
            };
            if (range != null && range.low < range.high) {
                ranges.add(range);
            }
        }
    }

    boolean moves(int slot) {
        return ranges.stream().anyMatch(range -> range.slot == slot);
    }

    /** Whether a particle holds a value for some constant, whether or not that can be moved. */
    boolean holdsConstant(Outcome outcome) {
        Shape shape = Objects.requireNonNull(outcome.shape());
        for (int i = 0; i < constants.size(); i++) {
            if (shape.columnsOf(constants.get(i).slot()).length > 0) {
                return true;
            }
        }
        return false;
    }

    /** Measures the weighted particles, before they are resampled. */
    void prepare(Particles particles, Weights weights) {
        coordinates.clear();
        Shape heaviest =
                Objects.requireNonNull(particles.outcome(weights.heaviest).shape());
        for (Range range : ranges) {
            int numbers = heaviest.columnsOf(range.slot).length;
            if (coordinates.size() + numbers <= MOST_NUMBERS && allHave(particles, range, numbers)) {
                IntStream.range(0, numbers).forEach(index -> coordinates.add(new Coordinate(range, index)));
            }
        }
        int size = coordinates.size();
        if ((long) size * particles.count() > points.length) {
            memory.accept(Double.BYTES * ((long) size * particles.count() - points.length));
            points = new double[Math.multiplyExact(size, particles.count())];
        }
        for (int i = 0; i < particles.count(); i++) {
            Shape shape = particles.outcome(i).shape();
            for (int j = 0; j < size; j++) {
                points[i * size + j] = shape == null
                        ? 0
                        : coordinates
                                .get(j)
                                .range
                                .unbounded(particles.rows().numbers()[placeOf(particles, i, shape, j)]);
            }
        }
        if (size > 0) {
            modes.find(points, size, particles.logWeights(), weights);
        }
    }

    private static boolean allHave(Particles particles, Range range, int numbers) {
        for (int i = 0; i < particles.count(); i++) {
            Shape shape = particles.outcome(i).shape();
            int[] columns = shape == null ? new int[0] : shape.columnsOf(range.slot);
            for (int column : columns) {
                double x = particles.rows().numbers()[i * particles.rows().stride() + column];
                if (x < range.low || x > range.high) {
                    return false;
                }
            }
            if (shape != null && columns.length != numbers) {
                return false;
            }
        }
        return true;
    }

    private int placeOf(Particles particles, int particle, Shape shape, int coordinate) {
        Coordinate at = coordinates.get(coordinate);
        return particle * particles.rows().stride() + shape.columnsOf(at.range.slot)[at.index];
    }

    /** Moves the resampled particles, whose parents were prepared. */
    void move(Particles particles, int[] parents, long key) {
        int size = coordinates.size();
        if (size == 0) {
            return;
        }
        KeyedRandom draws = new KeyedRandom();
        double[] noise = new double[size];
        double[] jitters = modes.all().stream()
                .mapToDouble(mode -> jitterFor(mode, particles.count()))
                .toArray();
        for (int i = 0; i < particles.count(); i++) {
            FactoredGaussian mode = modes.all().get(modes.labelOf(parents[i]));
            double jitter = jitters[modes.labelOf(parents[i])];
            double kept = Math.sqrt(1 - jitter * jitter);
            Shape shape = Objects.requireNonNull(particles.outcome(i).shape());
            draws.turnTo(key, i);
            for (int j = 0; j < size; j++) {
                noise[j] = jitter * Math.sqrt(mode.d[j]) * draws.drawNormal(j);
                double moved = mode.mean[j] + kept * (points[parents[i] * size + j] - mode.mean[j]);
                for (int l = 0; l <= j; l++) {
                    moved += mode.factor(j, l) * noise[l];
                }
                if (Double.isFinite(moved)) {
                    particles.rows().numbers()[placeOf(particles, i, shape, j)] =
                            coordinates.get(j).range.bounded(moved);
                }
            }
        }
    }

    private double jitterFor(FactoredGaussian mode, int particles) {
        double jitter = JITTER * Math.min(1, StrictMath.pow(1000.0 / particles, 1.0 / 6));
        for (int j = 0; j < mode.size && !modes.isGuess(); j++) {
            if (coordinates.get(j).range.low > Double.NEGATIVE_INFINITY) {
                jitter = Math.min(jitter, MOST_LOG_JITTER * Math.sqrt(1000.0 / particles / mode.variance(j)));
            }
        }
        return jitter;
    }
}
