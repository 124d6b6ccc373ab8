package dev.hoist.service.catalog;

import dev.hoist.KernelBudget;
import dev.hoist.Model;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One compiled model for each source and entry, so that sessions share its kernels. Those that no session holds stay
 * while all take half of {@code model_bytes} or less, and the least recently used go first. Thread-safe.
 */
final class ModelCache {
    private final ServiceLimits limits;
    private final KernelBudget kernels;
    private final Map<Key, Cached> byKey = new HashMap<>();
    /** Those that no session holds, from the least recently used on. */
    private final Set<Cached> idle = new LinkedHashSet<>();

    private long bytes;
    private long heldBytes;
    private long count;
    private long evictions;

    private record Key(String source, @Nullable String entry) {
        static Key of(Model model) {
            return new Key(model.source(), model.entry());
        }
    }

    private static final class Cached {
        final Model model;
        int holders;
        /** No name has its source any more, so it goes with its last session. */
        boolean orphaned;

        Cached(Model model) {
            this.model = model;
        }
    }

    ModelCache(ServiceLimits limits, Metrics metrics) {
        this.limits = limits;
        this.kernels = new KernelBudget(limits.get(ServiceLimit.KERNEL_BYTES));
        metrics.gauge("hoist.models.compiled", "Compiled models in memory", this::count);
        metrics.gauge("hoist.model.bytes", "Memory that compiled models take, without their kernels", this::bytes);
        metrics.total("hoist.model.evictions", "Compiled models that were dropped to make room", this::evictions);
        metrics.gauge("hoist.kernel.bytes", "Memory that the kernels of all models take", kernels::usedBytes);
        metrics.total("hoist.kernel.evictions", "Kernels that were dropped to make room", kernels::evictions);
    }

    Model get(String source, @Nullable String entry) {
        synchronized (this) {
            Cached known = byKey.get(new Key(source, entry));
            if (known != null) {
                if (idle.remove(known)) {
                    idle.add(known);
                }
                return known.model;
            }
        }
        // Compiling takes no lock, so a slow model delays no other. Of two that race, the first to finish is kept.
        Model compiled = Model.compile(source, entry, limits.engine(), kernels);
        synchronized (this) {
            Cached shared = byKey.get(Key.of(compiled));
            if (shared == null) {
                if (!fitsBesideHeld(compiled)) {
                    return compiled;
                }
                shared = add(compiled);
            }
            byKey.put(new Key(shared.model.source(), entry), shared);
            return shared.model;
        }
    }

    /** Keeps the model counted until the result is run, once. It refuses if the models of sessions would not fit. */
    synchronized Runnable hold(Model model) {
        Cached known = byKey.get(Key.of(model));
        if ((known == null || known.holders == 0) && !fitsBesideHeld(model)) {
            throw limits.exceeded(
                    ServiceLimit.MODEL_BYTES,
                    "the compiled model takes " + model.programBytes() + " bytes, and those of other sessions take "
                            + heldBytes);
        }
        Cached held = known != null ? known : add(model);
        if (held.holders++ == 0) {
            idle.remove(held);
            heldBytes += model.programBytes();
        }
        return () -> release(held);
    }

    synchronized double heldShare() {
        return (double) heldBytes / (double) limits.get(ServiceLimit.MODEL_BYTES);
    }

    /** Drops the models of this source, each once no session holds it. */
    synchronized void forget(String source) {
        List<Cached> found = new ArrayList<>();
        byKey.forEach((key, cached) -> {
            if (key.entry() != null && key.source().equals(source)) {
                found.add(cached);
            }
        });
        for (Cached cached : found) {
            cached.orphaned = true;
            if (cached.holders == 0) {
                remove(cached);
            }
        }
    }

    private synchronized void release(Cached cached) {
        if (--cached.holders == 0) {
            heldBytes -= cached.model.programBytes();
            idle.add(cached);
            if (cached.orphaned) {
                remove(cached);
            }
        }
    }

    private boolean fitsBesideHeld(Model model) {
        return model.programBytes() <= limits.get(ServiceLimit.MODEL_BYTES) - heldBytes;
    }

    /** The model must fit beside the held ones. */
    private Cached add(Model model) {
        while (!idle.isEmpty() && bytes + model.programBytes() > limits.get(ServiceLimit.MODEL_BYTES) / 2) {
            remove(idle.iterator().next());
            evictions++;
        }
        Cached cached = new Cached(model);
        byKey.put(Key.of(model), cached);
        idle.add(cached);
        bytes += model.programBytes();
        count++;
        return cached;
    }

    private void remove(Cached cached) {
        byKey.remove(Key.of(cached.model));
        byKey.remove(new Key(cached.model.source(), null), cached);
        idle.remove(cached);
        bytes -= cached.model.programBytes();
        count--;
    }

    private synchronized long bytes() {
        return bytes;
    }

    private synchronized long count() {
        return count;
    }

    private synchronized long evictions() {
        return evictions;
    }
}
