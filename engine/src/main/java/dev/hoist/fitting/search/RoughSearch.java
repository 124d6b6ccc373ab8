package dev.hoist.fitting.search;

import dev.hoist.fitting.constants.Coordinate;
import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import dev.hoist.fitting.search.Maximum.Standing;
import dev.hoist.fitting.search.Maximum.Trouble;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Finds the maximum of a noisy likelihood. An evolution strategy gets close, and then {@link ResponseSurface}s are fitted
 * until one has its top near its centre.
 */
public final class RoughSearch {
    private static final int MOST_ROUNDS = 8;
    /** A quadratic in more has too many terms to fit. */
    private static final int MOST_COORDINATES = 30;
    /** On the {@link Unbounded} scales, a quadratic is trusted no further than this. */
    private static final double WIDEST = 2.5;

    private final Objective objective;
    private final SplittableRandom random = new SplittableRandom(1);

    public RoughSearch(Objective objective) {
        this.objective = objective;
    }

    public static int expectedPasses(int size) {
        return 60 + 60 * size + 3 * ResponseSurface.passes(size);
    }

    /** From a start that works, and may be far off. */
    public Maximum search(Trial start) {
        Unbounded space = new Unbounded(objective, start.x, all());
        Trial best = start.or(space.evolve(40 + 10 * objective.size, 0.5));
        return refine(best);
    }

    private List<Integer> all() {
        return IntStream.range(0, objective.size).boxed().toList();
    }

    /** From a start that works, and is near the maximum. */
    public Maximum refine(Trial start) {
        Maximum maximum = new Maximum(start, Trouble.ROUGH);
        Jitter jitter = Jitter.at(objective, start);
        maximum.noise = jitter.noise();
        List<Integer> held = Tangles.findAmongParticles(objective, maximum);
        for (int round = 0; round < 3 && objective.size <= MOST_COORDINATES; round++) {
            for (int i : maximum.with(Standing.INSIDE)) {
                findEdge(maximum, i, jitter);
            }
            int inside = maximum.with(Standing.INSIDE).size();
            List<Integer> moving = maximum.with(Standing.INSIDE, Standing.TANGLED);
            moving.removeAll(held);
            if (moving.isEmpty()) {
                maximum.trouble = null;
            } else {
                settle(maximum, moving);
            }
            if (maximum.converged()) {
                break;
            }
            // A coordinate may have drifted onto a plateau, where no quadratic has a top.
            jitter = Jitter.at(objective, maximum.point);
            for (int i : maximum.with(Standing.INSIDE)) {
                findEdge(maximum, i, jitter);
            }
            if (maximum.with(Standing.INSIDE).size() == inside) {
                break;
            }
        }
        if (!maximum.converged()) {
            maximum.point = maximum.point.or(objective.best);
        }
        return maximum;
    }

    /** Holds a coordinate at an end of its range if the likelihood is as high there, as far as the noise lets one tell. */
    private void findEdge(Maximum maximum, int i, Jitter here) {
        Coordinate coordinate = objective.coordinates.get(i);
        Unbounded line = new Unbounded(objective, maximum.point.x, List.of(i));
        Trial below = farOut(line, -1, here);
        Trial above = farOut(line, 1, here);
        if (below.works() && above.works()) {
            maximum.standings[i] = Standing.FLAT;
            Trial unmoved = objective.at(maximum.point, i, coordinate.start());
            maximum.point = unmoved.total > here.mean() - 3 * here.noise() - 0.01 ? unmoved : maximum.point;
        } else if (below.works() || above.works()) {
            maximum.standings[i] = below.works() ? Standing.LOW : Standing.HIGH;
            maximum.point = below.or(above);
            double bound = below.works() ? coordinate.low() : coordinate.high();
            Trial onIt = Double.isFinite(bound) ? objective.at(maximum.point, i, bound) : maximum.point;
            maximum.point = Math.abs(onIt.total - maximum.point.total) < 4 * here.noise() + 0.01 ? onIt : maximum.point;
        }
    }

    /** A point far out on one side if the likelihood is no lower there; otherwise a failed one. */
    private static Trial farOut(Unbounded line, int side, Jitter here) {
        double sum = 0;
        for (int tried = 1; ; tried++) {
            Trial point = line.at(new double[] {line.origin()[0] + side * (6 + 2.0 * tried)});
            sum += point.total - here.mean();
            if (sum / tried < -0.02 - (tried < 4 ? 3 : 1) * here.noise()) {
                return Trial.failed(point.x);
            } else if (tried == 4) {
                return point;
            }
        }
    }

    private void settle(Maximum maximum, List<Integer> moving) {
        Unbounded space = new Unbounded(objective, maximum.point.x, moving);
        double[] centre = space.origin();
        double[][] axes = firstAxes(space, centre, maximum);
        double[] widths = new double[space.size];
        Arrays.setAll(widths, i -> axes[i][i]);
        for (int round = 0; round < MOST_ROUNDS && !maximum.converged(); round++) {
            ResponseSurface surface = ResponseSurface.fit(space, centre, axes, random);
            if (surface == null) {
                maximum.trouble = Trouble.BLOCKED;
                Arrays.setAll(axes, v -> Dense.times(0.5, axes[v]));
                continue;
            }
            double[][] turned = new double[axes.length][];
            Arrays.setAll(turned, v -> Dense.combination(axes, surface.curvature.vectors()[v], space.size));
            double[] move = judge(surface, maximum);
            maximum.noteSoftest(
                    Dense.spread(turned[space.size - 1], moving, objective.size),
                    Dense.spread(widths, moving, objective.size));
            centre = ResponseSurface.moved(centre, turned, move);
            Trial moved = space.at(centre);
            maximum.point = moved.works() ? moved : maximum.point;
            maximum.trouble = moved.works() ? maximum.trouble : Trouble.BLOCKED;
            maximum.covariance = covariance(surface, turned, space, moving, moved.x);
            // The scatter about a quadratic is partly its own misfit, which a wider ball would only add to.
            maximum.noise = Math.max(maximum.noise / 2, Math.min(surface.noise, 2 * maximum.noise));
            for (int v = 0; v < axes.length; v++) {
                double wanted = Math.sqrt(
                        2 * fall(maximum) / Math.max(1e-9, surface.curvature.values()[v]));
                double length = Dense.norm(turned[v]);
                axes[v] = Dense.times(Math.min(WIDEST / length, Math.max(0.3, Math.min(2, wanted))), turned[v]);
            }
        }
    }

    /** How far the likelihood should fall at the edge of the ball, to stand out from the noise. */
    private static double fall(Maximum maximum) {
        return Math.max(0.5, 6 * maximum.noise);
    }

    private double[][] firstAxes(Unbounded space, double[] centre, Maximum maximum) {
        double[][] axes = new double[space.size][space.size];
        double height = space.at(centre).total;
        for (int i = 0; i < space.size; i++) {
            double width = 0.3;
            for (int tries = 0; tries < 6; tries++) {
                double[] u = centre.clone();
                u[i] += width;
                double ahead = space.at(u).total;
                u[i] -= 2 * width;
                double ratio = (height - (ahead + space.at(u).total) / 2) / fall(maximum);
                width = Math.min(WIDEST, width / Math.sqrt(ratio > 0.2 ? Math.min(100, ratio) : 0.2));
                if ((ratio > 0.4 && ratio < 3) || width == WIDEST) {
                    break;
                }
            }
            axes[i][i] = width;
        }
        return axes;
    }

    /** Says whether the surface has its top near its centre, and gives the way there along its eigenvectors. */
    private static double[] judge(ResponseSurface surface, Maximum maximum) {
        double[] curvatures = surface.curvature.values();
        double[] slopes = Dense.times(surface.curvature.vectors(), surface.gradient);
        double doubt = Math.sqrt(surface.curvatureVariance);
        double[] move = new double[slopes.length];
        Arrays.setAll(move, v -> slopes[v] / Math.max(curvatures[v], 2 * doubt + 1e-9));
        double length = Dense.norm(move);
        double least = surface.curvature.least();
        if (least < 3 * doubt || surface.gradientVariance > least / 4) {
            maximum.trouble = surface.noise > 1 ? Trouble.ROUGH : Trouble.NOT_CONCAVE;
        } else {
            maximum.trouble = length < 0.5 ? null : Trouble.STALLED;
        }
        return Dense.times(Math.min(1, 1 / length), move);
    }

    /** The inverse of the curvature, plus the variance that the noise gives the top's place. */
    private double[][] covariance(
            ResponseSurface surface, double[][] turned, Unbounded space, List<Integer> moving, double[] x) {
        double[][] covariance = new double[objective.size][objective.size];
        for (int v = 0; v < turned.length; v++) {
            double[] axis = new double[objective.size];
            for (int i = 0; i < space.size; i++) {
                axis[moving.get(i)] = turned[v][i] * space.rate(x, i);
            }
            double curvature = surface.curvature.values()[v];
            Dense.addOuter(covariance, (1 + surface.gradientVariance / curvature) / curvature, axis);
        }
        return covariance;
    }
}
