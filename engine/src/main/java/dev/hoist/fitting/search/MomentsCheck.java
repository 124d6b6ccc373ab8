package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Objective;
import dev.hoist.fitting.likelihood.Trial;
import java.util.List;

/** Tests whether particles would put the maximum about where {@code moments} did. */
public final class MomentsCheck {
    /** In standard errors. */
    private static final double REACH = 1.5;

    private static final double TOLERATED_SHIFT = 0.5;

    private final Maximum maximum;
    private final Objective moments;
    private final Objective particles;
    private final Jitter jitter;

    /** {@code there} is the particles' trial at the maximum. */
    public MomentsCheck(Maximum maximum, Objective moments, Objective particles, Trial there) {
        this.maximum = maximum;
        this.moments = moments;
        this.particles = particles;
        this.jitter = Jitter.at(particles, there);
    }

    /** False if it found no maximum, or explains the readings far worse, as one Gaussian does that has lost the state. */
    public boolean isNear() {
        return maximum.converged() && jitter.mean() - maximum.point.total < 5 + 0.05 * moments.likelihood.steps;
    }

    public boolean serves() {
        if (!isNear()) {
            return false;
        }
        List<Integer> moving = maximum.with(Maximum.Standing.INSIDE);
        Unbounded space = new Unbounded(moments, maximum.point.x, moving);
        double[][] covariance = Dense.part(maximum.covariance, moving);
        for (int i = 0; i < space.size; i++) {
            for (int j = 0; j < space.size; j++) {
                covariance[i][j] /= space.rate(maximum.point.x, i) * space.rate(maximum.point.x, j);
            }
        }
        Dense.Spectrum spectrum = Dense.spectrum(covariance);
        for (int v = 0; v < space.size; v++) {
            double error = Math.sqrt(Math.max(0, spectrum.values()[v]));
            double reach = Math.min(REACH, 2 / error);
            double difference = 0;
            for (int side = -1; side <= 1; side += 2) {
                double[][] axis = {spectrum.vectors()[v]};
                double[] x = space.coordinates(
                        ResponseSurface.moved(space.origin(), axis, new double[] {side * reach * error}));
                difference += side * (particles.at(x).total - moments.at(x).total);
            }
            // The slope of the difference, per standard error, is how far the maximum would move.
            if (Double.isFinite(difference)
                    && Math.abs(difference) > 2 * reach * TOLERATED_SHIFT + 3 * jitter.noise()) {
                return false;
            }
        }
        return true;
    }
}
