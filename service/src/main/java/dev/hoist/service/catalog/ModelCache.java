package dev.hoist.service.catalog;

import dev.hoist.Limits;
import dev.hoist.Model;
import dev.hoist.service.store.Digest;
import java.lang.ref.WeakReference;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One compiled model for each source and entry, so that sessions share its kernels. It holds them weakly: a model that
 * no session and no name refers to is collected, kernels and all. Thread-safe.
 */
final class ModelCache {
    private final Limits limits;
    private final Map<Key, WeakReference<Model>> models = new ConcurrentHashMap<>();

    private record Key(String digest, @Nullable String entry) {}

    ModelCache(Limits limits) {
        this.limits = limits;
    }

    Model get(String source, @Nullable String entry) {
        String digest = HexFormat.of().formatHex(Digest.of(source));
        Model known = find(new Key(digest, entry));
        if (known != null) {
            return known;
        }
        // Compiling takes no lock, so a slow model delays no other. Of two that race, the first to finish is kept.
        Model compiled = Model.compile(source, entry, limits);
        synchronized (this) {
            models.values().removeIf(reference -> reference.get() == null);
            Key named = new Key(digest, compiled.entry());
            Model shared = Objects.requireNonNullElse(find(named), compiled);
            models.put(named, new WeakReference<>(shared));
            models.put(new Key(digest, entry), new WeakReference<>(shared));
            return shared;
        }
    }

    private @Nullable Model find(Key key) {
        WeakReference<Model> reference = models.get(key);
        return reference == null ? null : reference.get();
    }
}
