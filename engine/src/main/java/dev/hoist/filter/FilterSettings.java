package dev.hoist.filter;

import java.util.List;

/**
 * The settings of a filter that need no kernels of their own.
 *
 * @param parameters the overridden parameters, in the stepper's layout
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FilterSettings(
        double[] parameters,
        int particles,
        long seed,
        double resampleThreshold,
        List<Double> quantiles,
        boolean requireExact,
        boolean compiled,
        long tickWork) {}
