package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that decide how a filter computes. */
final class FilterFlags {
    @Mixin
    private MethodOptions method = new MethodOptions();

    @Option(
            names = "--particles",
            paramLabel = "N",
            description = "The most particles, once the filter is not exact. Default: 1000.")
    private int particles = FilterOptions.DEFAULT_PARTICLES;

    @Option(names = "--seed", paramLabel = "S", description = "Default: 0.")
    private long seed;

    @Option(
            names = "--resample-threshold",
            paramLabel = "SHARE",
            description = "Resample when the effective share of particles is below this. Default: 0.5.")
    private double resampleThreshold = FilterOptions.DEFAULT_RESAMPLE_THRESHOLD;

    @Option(names = "--require-exact", description = "Fail rather than approximate or draw.")
    private boolean requireExact;

    FilterOptions.Builder setIn(FilterOptions.Builder options) {
        return method.setIn(options)
                .particles(particles)
                .seed(seed)
                .resampleThreshold(resampleThreshold)
                .requireExact(requireExact);
    }
}
