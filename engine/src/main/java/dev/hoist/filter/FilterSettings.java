package dev.hoist.filter;

import java.util.List;

/**
 * The settings that do not change a step's code, so filters that differ only in these share their kernels.
 *
 * @param parameters the overridden parameters, in the stepper's layout
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FilterSettings(
        double[] parameters,
        FallbackMode fallback,
        int particles,
        long seed,
        double resampleThreshold,
        List<Double> quantiles,
        boolean requireExact,
        boolean compiled,
        long tickWork) {

    /** With other values of the parameters, and another fallback that has the same kernels. */
    public FilterSettings with(double[] values, FallbackMode mode) {
        return new FilterSettings(
                values, mode, particles, seed, resampleThreshold, quantiles, requireExact, compiled, tickWork);
    }

    /** The seed to draw by. Under {@code moments} only a summary can draw, and the answers must not depend on the seed. */
    public long effectiveSeed() {
        return fallback == FallbackMode.MOMENTS ? 0 : seed;
    }
}
