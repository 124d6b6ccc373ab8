package dev.hoist.service.metrics;

import dev.hoist.service.errors.Code;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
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
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The server's meters. Thread-safe. No label holds a session's id, and the number of series is bounded. */
public final class Metrics implements AutoCloseable {
    /** 1, 2.5 and 5 times each power of ten, from a microsecond to 50 seconds. */
    private static final Duration[] BUCKETS = Stream.iterate(
                    1_000L, nanos -> nanos <= 10_000_000_000L, nanos -> nanos * 10)
            .flatMap(nanos -> Stream.of(nanos, nanos * 5 / 2, nanos * 5))
            .map(Duration::ofNanos)
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
    private final Map<Code, Counter> errors = new EnumMap<>(Code.class);
    private final ModelLabels labels = new ModelLabels(registry);
    private final Timer commits =
            timer(registry, "hoist.commit.duration", "Time to commit one group of writes", Tags.empty());
    private final Counter forwarded =
            counter(registry, "hoist.forwarded.ticks", "Ticks passed to another node", Tags.empty());
    private volatile int nodes = 1;
    private volatile double ownedRatio = 1;

    public Metrics() {
        gauge("hoist.cluster.nodes", "The nodes that this one counts in its cluster, itself included", () -> nodes);
        gauge("hoist.owned.ratio", "The share of session ids that this node owns", () -> ownedRatio);
        for (Code code : Code.values()) {
            errors.put(
                    code, counter(registry, "hoist.errors", "Refused ticks and requests", Tags.of("code", code.id())));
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

    public ModelLabels labels() {
        return labels;
    }

    public void error(Code code) {
        Objects.requireNonNull(errors.get(code)).increment();
    }

    public void commit(long nanos) {
        commits.record(nanos, TimeUnit.NANOSECONDS);
    }

    /** One request to fit, smooth or assess has ended. Both labels come from short, fixed lists. */
    public void series(String task, String outcome, long nanos) {
        Timer.builder("hoist.series.duration")
                .description("Time for a request to fit, smooth or assess")
                .tags("task", task, "outcome", outcome)
                .register(registry)
                .record(nanos, TimeUnit.NANOSECONDS);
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

    /** A counter that is kept elsewhere. */
    public void total(String name, String description, LongSupplier value) {
        // Micrometer refers weakly to the object that it is given, and strongly to the function.
        FunctionCounter.builder(name, this, unused -> (double) value.getAsLong())
                .description(description)
                .register(registry);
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

    static Timer timer(MeterRegistry registry, String name, String description, Tags tags) {
        return Timer.builder(name)
                .description(description)
                .tags(tags)
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    static Counter counter(MeterRegistry registry, String name, String description, Tags tags) {
        return Counter.builder(name).description(description).tags(tags).register(registry);
    }
}
