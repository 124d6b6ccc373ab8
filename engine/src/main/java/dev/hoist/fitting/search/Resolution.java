package dev.hoist.fitting.search;

/**
 * How fine a search can be on a surface with this much noise in its log likelihood. Steps are in standard errors, as
 * {@link Trial#distance} measures them.
 */
public record Resolution(double noise) {
    /** Rounding alone. */
    public static final Resolution EXACT = new Resolution(1e-11);
    /** An approximation's iterations and quadratures, until their noise has been measured. */
    public static final Resolution APPROXIMATE = new Resolution(1e-6);

    /** For a one-sided slope. */
    double slopeStep() {
        return Math.max(2e-4, 3 * Math.sqrt(noise));
    }

    /** For a second difference, in which the noise is then a quarter of a percent. */
    double curveStep() {
        return Math.max(5e-3, 30 * Math.sqrt(noise));
    }

    /** A rise in the log likelihood that is not worth another step. */
    double gain() {
        return Math.max(1e-5, 30 * noise);
    }

    /** Whether differences over a fraction of a standard error are lost in the noise. */
    public boolean isRough() {
        return !(curveStep() < 0.6);
    }
}
