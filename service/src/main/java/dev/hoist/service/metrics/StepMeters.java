package dev.hoist.service.metrics;

import dev.hoist.Method;
import dev.hoist.Posterior;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The meters of the steps of one model under one method. Thread-safe. */
final class StepMeters {
    private final MeterRegistry registry;
    private final Tags tags;
    private final Timer duration;
    private final Counter ticks;
    private final Counter compiled;
    private final Counter resamplings;
    private final Gauge compiledRatio;
    private final Map<String, Counter> warnings = new ConcurrentHashMap<>();

    StepMeters(MeterRegistry registry, String model, Method method) {
        this.registry = registry;
        this.tags = Tags.of("model", model, "method", method.id());
        // A series that starts at 0 shows its first increase.
        List.of("misfit", "low_ess", "collapsed", "fault").forEach(this::warningsOf);
        duration = Metrics.timer(registry, "hoist.step.duration", "Time for the filter to apply one tick", tags);
        ticks = Metrics.counter(registry, "hoist.ticks", "Ticks applied", tags);
        compiled = Metrics.counter(registry, "hoist.compiled.steps", "Steps that ran wholly in compiled kernels", tags);
        resamplings =
                Metrics.counter(registry, "hoist.resamplings", "Steps after which the particles were resampled", tags);
        compiledRatio = Gauge.builder("hoist.compiled.step.ratio", () -> compiled.count() / Math.max(1, ticks.count()))
                .description("The share of steps that ran compiled since the server started")
                .tags(tags)
                .register(registry);
    }

    void record(Posterior posterior, long nanos) {
        duration.record(nanos, TimeUnit.NANOSECONDS);
        ticks.increment();
        if (posterior.compiled()) {
            compiled.increment();
        }
        if (posterior.resampled()) {
            resamplings.increment();
        }
        for (Posterior.Warning warning : posterior.warnings()) {
            warningsOf(warning.code()).increment();
        }
    }

    /** Takes the series out of later scrapes. */
    void remove() {
        List.<Meter>of(duration, ticks, compiled, resamplings, compiledRatio).forEach(registry::remove);
        warnings.values().forEach(registry::remove);
    }

    private Counter warningsOf(String code) {
        return warnings.computeIfAbsent(
                code,
                unused -> Metrics.counter(registry, "hoist.warnings", "Warnings in replies", tags.and("code", code)));
    }
}
