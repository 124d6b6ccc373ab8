package dev.hoist.service.metrics;

import dev.hoist.Method;
import dev.hoist.Posterior;
import dev.hoist.service.errors.Code;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.ClassLoaderMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The server's meters. Thread-safe. No label holds a session's id, and the number of series is bounded. */
public final class Metrics implements AutoCloseable {
    private static final int MAX_MODEL_LABELS = 500;
    /** No model can have this name. */
    private static final String OTHER_MODELS = "(other)";

    /** 1, 2.5 and 5 times each power of ten, from a microsecond to 50 seconds. */
    private static final Duration[] BUCKETS = Stream.iterate(
                    1_000L, nanos -> nanos <= 10_000_000_000L, nanos -> nanos * 10)
            .flatMap(nanos -> Stream.of(nanos, nanos * 5 / 2, nanos * 5))
            .map(Duration::ofNanos)
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
    private final Map<Code, Counter> errors = new EnumMap<>(Code.class);
    private final Map<Tags, Steps> steps = new ConcurrentHashMap<>();
    private final Timer commits = timer("hoist.commit.duration", "Time to commit one group of writes", Tags.empty());
    private final Counter forwarded = counter("hoist.forwarded.ticks", "Ticks passed to another node", Tags.empty());
    private volatile int nodes = 1;
    private volatile double ownedRatio = 1;

    public Metrics() {
        gauge("hoist.cluster.nodes", "The nodes that this one counts in its cluster, itself included", () -> nodes);
        gauge("hoist.owned.ratio", "The share of session ids that this node owns", () -> ownedRatio);
        for (Code code : Code.values()) {
            errors.put(code, counter("hoist.errors", "Refused ticks and requests", Tags.of("code", code.id())));
        }
        List.of(
                        garbageCollection,
                        new JvmMemoryMetrics(),
                        new JvmThreadMetrics(),
                        new ClassLoaderMetrics(),
                        new ProcessorMetrics(),
                        new UptimeMetrics())
                .forEach(binder -> binder.bindTo(registry));
    }

    /** The meters that all sessions of this model and method share. */
    public Steps steps(String model, Method method) {
        Tags named = Tags.of("model", model, "method", method.id());
        boolean room = steps.containsKey(named) || steps.size() < MAX_MODEL_LABELS;
        return steps.computeIfAbsent(room ? named : named.and("model", OTHER_MODELS), Steps::new);
    }

    public void error(Code code) {
        Objects.requireNonNull(errors.get(code)).increment();
    }

    public void commit(long nanos) {
        commits.record(nanos, TimeUnit.NANOSECONDS);
    }

    public void forwarded(int ticks) {
        forwarded.increment(ticks);
    }

    public void cluster(int nodeCount, double ownedShare) {
        nodes = nodeCount;
        ownedRatio = ownedShare;
    }

    public void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    /** Prometheus's text format. */
    public String scrape() {
        return registry.scrape();
    }

    @Override
    public void close() {
        garbageCollection.close();
        registry.close();
    }

    private Timer timer(String name, String description, Tags tags) {
        return Timer.builder(name)
                .description(description)
                .tags(tags)
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    private Counter counter(String name, String description, Tags tags) {
        return Counter.builder(name).description(description).tags(tags).register(registry);
    }

    /** The meters of the steps of one model under one method. */
    public final class Steps {
        private final Timer duration;
        private final Counter ticks;
        private final Counter compiled;
        private final Counter resamplings;
        private final Tags tags;
        private final Map<String, Counter> warnings = new ConcurrentHashMap<>();

        private Steps(Tags tags) {
            this.tags = tags;
            // A series that starts at 0 shows its first increase.
            List.of("misfit", "low_ess", "collapsed", "fault").forEach(this::warningsOf);
            duration = timer("hoist.step.duration", "Time for the filter to apply one tick", tags);
            ticks = counter("hoist.ticks", "Ticks applied", tags);
            compiled = counter("hoist.compiled.steps", "Steps that ran wholly in compiled kernels", tags);
            resamplings = counter("hoist.resamplings", "Steps after which the particles were resampled", tags);
            Gauge.builder("hoist.compiled.step.ratio", () -> compiled.count() / Math.max(1, ticks.count()))
                    .description("The share of steps that ran compiled since the server started")
                    .tags(tags)
                    .register(registry);
        }

        public void record(Posterior posterior, long nanos) {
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

        private Counter warningsOf(String code) {
            return warnings.computeIfAbsent(
                    code, unused -> counter("hoist.warnings", "Warnings in replies", tags.and("code", code)));
        }
    }
}
