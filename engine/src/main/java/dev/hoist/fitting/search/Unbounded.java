package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.exception.TooManyEvaluationsException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleBounds;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.CMAESOptimizer;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.math3.random.MersenneTwister;

/**
 * Some coordinates on scales without bounds, on which 1 is a large change: a logarithm, a logit, or a multiple of a usual
 * size. The library's optimisers work on these. They only rank points, so noise, jumps and failures do not mislead them.
 */
final class Unbounded {
    /** A start at a bound is moved this share of its usual size away. */
    private static final double OFF_BOUND = 1e-4;

    final int size;

    private final Objective objective;
    private final List<Integer> moving;
    private final double[] origin;

    /** The other coordinates keep their values at the {@code origin}. */
    Unbounded(Objective objective, double[] origin, List<Integer> moving) {
        this.objective = objective;
        this.origin = origin;
        this.moving = moving;
        this.size = moving.size();
    }

    double[] origin() {
        double[] u = new double[size];
        for (int i = 0; i < size; i++) {
            Coordinate coordinate = coordinate(i);
            double x = origin[moving.get(i)];
            double least = OFF_BOUND * coordinate.typical();
            if (!coordinate.isFree()) {
                double above = coordinate.isInterval() ? coordinate.high() - x : 1;
                u[i] = Math.log(x > coordinate.low() ? x - coordinate.low() : least)
                        - Math.log(above > 0 ? above : least);
            }
        }
        return u;
    }

    double[] coordinates(double[] u) {
        double[] x = origin.clone();
        for (int i = 0; i < size; i++) {
            Coordinate coordinate = coordinate(i);
            x[moving.get(i)] = coordinate.isFree()
                    ? origin[moving.get(i)] + u[i] * unit(i)
                    : coordinate.isInterval()
                            ? coordinate.low() + coordinate.typical() / (1 + Math.exp(-u[i]))
                            : Math.exp(u[i]);
        }
        return x;
    }

    /** How fast one coordinate changes with its unbounded form. */
    double rate(double[] x, int i) {
        Coordinate coordinate = coordinate(i);
        double above = x[moving.get(i)] - coordinate.low();
        return coordinate.isFree()
                ? unit(i)
                : coordinate.isInterval() ? above * (1 - above / coordinate.typical()) : above;
    }

    Trial at(double[] u) {
        return objective.at(coordinates(u));
    }

    private Coordinate coordinate(int i) {
        return objective.coordinates.get(moving.get(i));
    }

    private double unit(int i) {
        Coordinate coordinate = coordinate(i);
        return coordinate.readings() != null && coordinate.kind() == Coordinate.Kind.LOCATION
                ? coordinate.typical()
                : Math.max(Math.abs(origin[moving.get(i)]), coordinate.typical()) / 3;
    }

    /** The best point that Nelder and Mead's simplex finds. */
    Trial simplex(int passes) {
        Tracker tracker = new Tracker();
        try {
            new SimplexOptimizer(0, 1e-7)
                    .optimize(
                            new MaxEval(passes),
                            new ObjectiveFunction(tracker),
                            GoalType.MAXIMIZE,
                            new InitialGuess(origin()),
                            new NelderMeadSimplex(size, 0.5));
        } catch (TooManyEvaluationsException spent) {
            // The best point so far is all that is wanted.
        }
        return tracker.best;
    }

    /** The best point that the evolution strategy CMA-ES finds, by the time that its points are within {@code close}. */
    Trial evolve(int generations, double close) {
        Tracker tracker = new Tracker();
        double[] spread = new double[size];
        Arrays.fill(spread, 0.7);
        int population = 6 + (int) (3 * Math.log(size));
        double[] mark = {Double.NEGATIVE_INFINITY, 0};
        new CMAESOptimizer(generations, 0, true, 0, 0, new MersenneTwister(1), false, (turn, before, after) -> {
                    if (tracker.best.total > mark[0] + close) {
                        mark[0] = tracker.best.total;
                        mark[1] = turn;
                    }
                    return turn > mark[1] + 5 + size;
                })
                .optimize(
                        MaxEval.unlimited(),
                        new ObjectiveFunction(tracker),
                        GoalType.MAXIMIZE,
                        new InitialGuess(origin()),
                        SimpleBounds.unbounded(size),
                        new CMAESOptimizer.Sigma(spread),
                        new CMAESOptimizer.PopulationSize(population));
        return tracker.best;
    }

    /** The objective as an optimiser wants it: always finite. */
    private final class Tracker implements MultivariateFunction {
        Trial best = Trial.failed(origin);

        @Override
        public double value(double[] u) {
            Trial point = at(u);
            best = best.or(point);
            return Math.max(-1e300, point.total);
        }
    }
}
