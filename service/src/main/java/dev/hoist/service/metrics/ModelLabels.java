package dev.hoist.service.metrics;

import dev.hoist.Method;
import dev.hoist.Posterior;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Decides which models have series under their own name. A deleted model keeps its series while it has sessions in
 * memory, unless another model needs the room. Thread-safe.
 */
public final class ModelLabels {
    static final int MAX_LABELS = 500;
    /** No model can have this name. */
    private static final String OTHER_MODELS = "(other)";

    private final MeterRegistry registry;
    private final Map<Label, Series> named = new HashMap<>();
    private final Map<Method, Series> others = new EnumMap<>(Method.class);
    /** Those of deleted models, from the first deleted on. */
    private final Set<Series> deleted = new LinkedHashSet<>();
    /** Rises whenever a label may have become free. */
    private volatile long openings;

    private record Label(String model, Method method) {}

    private final class Series {
        final Label label;
        final StepMeters meters;
        int leases;
        volatile boolean removed;

        Series(Label label) {
            this.label = label;
            this.meters = new StepMeters(registry, label.model(), label.method());
        }
    }

    ModelLabels(MeterRegistry registry) {
        this.registry = registry;
    }

    /** Where a session in memory records its steps. */
    public synchronized Lease lease(String model, Method method) {
        Lease lease = new Lease(new Label(model, method), seriesFor(new Label(model, method)));
        lease.series.leases++;
        return lease;
    }

    /** The models that have a label. */
    public synchronized Set<String> models() {
        return named.keySet().stream().map(Label::model).collect(Collectors.toSet());
    }

    /** Tells whether a model of this name is served now. */
    public synchronized void setExists(String model, boolean exists) {
        for (Method method : Method.values()) {
            Series series = named.get(new Label(model, method));
            if (series != null && exists) {
                deleted.remove(series);
            } else if (series != null && deleted.add(series)) {
                openings++;
                removeIfUnused(series);
            }
        }
    }

    private Series seriesFor(Label label) {
        if (!named.containsKey(label) && named.size() >= MAX_LABELS) {
            if (deleted.isEmpty()) {
                return shared(label.method());
            }
            remove(deleted.iterator().next());
        }
        return named.computeIfAbsent(label, Series::new);
    }

    private Series shared(Method method) {
        return others.computeIfAbsent(method, absent -> new Series(new Label(OTHER_MODELS, method)));
    }

    private void removeIfUnused(Series series) {
        if (series.leases == 0 && deleted.contains(series)) {
            remove(series);
        }
    }

    private void remove(Series series) {
        named.remove(series.label);
        deleted.remove(series);
        series.removed = true;
        series.meters.remove();
    }

    /** One session's use of a series. Only one thread at a time may call it. */
    public final class Lease {
        private final Label label;
        private Series series;
        /** Whether it shares the label of other models only until one is free. */
        private boolean waiting;

        private long openingsSeen = openings;

        private Lease(Label label, Series series) {
            this.label = label;
            this.series = series;
            this.waiting = !series.label.equals(label);
        }

        public void record(Posterior posterior, long nanos) {
            if (series.removed || (waiting && openingsSeen != openings)) {
                move();
            }
            series.meters.record(posterior, nanos);
        }

        private void move() {
            synchronized (ModelLabels.this) {
                series.leases--;
                series = waiting ? seriesFor(label) : shared(label.method());
                series.leases++;
                waiting &= !series.label.equals(label);
                openingsSeen = openings;
            }
        }

        /** Call it once, as the session leaves memory. */
        public void release() {
            synchronized (ModelLabels.this) {
                series.leases--;
                removeIfUnused(series);
            }
        }
    }
}
