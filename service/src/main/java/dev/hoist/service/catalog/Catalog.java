package dev.hoist.service.catalog;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.SourceFile;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.NamedModel;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.metrics.ModelLabels;
import dev.hoist.service.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The models by name. An uploaded one hides one in the models folder, which hides a bundled one. Every call blocks. */
public final class Catalog {
    private final Store store;
    private final @Nullable Path folder;
    private final ServiceLimits limits;
    private final ModelCache cache;
    private final ModelLabels labels;
    private final List<String> bundled = BundledModels.names();

    private record Found(String origin, String source) {}

    /** Every model, in the order of their names. */
    public record Listing(List<Listed> models) {}

    public record Listed(String name, String origin) {}

    public Catalog(Store store, @Nullable Path folder, ServiceLimits limits, Metrics metrics) {
        this.store = store;
        this.folder = folder;
        this.limits = limits;
        this.cache = new ModelCache(limits, metrics);
        this.labels = metrics.labels();
    }

    public Listing list() {
        Map<String, String> origins = new TreeMap<>();
        bundled.forEach(name -> origins.put(name, "bundled"));
        try {
            if (folder != null) {
                BundledModels.namesIn(folder).forEach(name -> origins.put(name, "folder"));
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
        store.modelNames().forEach(name -> origins.put(name, "uploaded"));
        List<Listed> models = new ArrayList<>();
        origins.forEach((name, origin) -> models.add(new Listed(name, origin)));
        return new Listing(models);
    }

    public NamedModel describe(String name, @Nullable String entry, FilterOptions options) {
        Found found = require(name);
        return NamedModel.of(name, cache.get(found.source(), entry), options, found.origin());
    }

    /** Returns whether the name is new. A source that does not compile is refused, and the old one stays. */
    public boolean put(String name, String source) {
        Names.checked("a model's name", name);
        cache.get(source, null);
        synchronized (this) {
            Optional<String> old = store.modelSource(name);
            if (old.isEmpty() && store.modelNames().size() >= limits.get(ServiceLimit.MODELS)) {
                throw limits.exceeded(ServiceLimit.MODELS, "there are too many models");
            }
            boolean fresh = find(name).isEmpty();
            store.putModel(name, source);
            old.filter(text -> !text.equals(source)).ifPresent(cache::forget);
            labels.setExists(name, true);
            return fresh;
        }
    }

    public synchronized void delete(String name) {
        Optional<String> old = store.modelSource(name);
        if (!store.deleteModel(name)) {
            throw new Refusal(
                    Code.READ_ONLY,
                    "only an uploaded model can be deleted, and the origin of " + Refusal.quote(name) + " is "
                            + require(name).origin());
        }
        old.ifPresent(cache::forget);
        labels.setExists(name, bundled.contains(name) || fileOf(name).isPresent());
    }

    /** Frees the metrics' labels of models that went in other ways: from the folder, or through another node. */
    public void reviewLabels() {
        Set<String> labelled = labels.models();
        if (!labelled.isEmpty()) {
            Set<String> served = list().models().stream().map(Listed::name).collect(Collectors.toSet());
            labelled.forEach(name -> labels.setExists(name, served.contains(name)));
        }
    }

    public Model model(String name, @Nullable String entry) {
        return cache.get(require(name).source(), entry);
    }

    /** The model of a session that carries its own source. */
    public Model modelOf(String source, String entry) {
        return cache.get(source, entry);
    }

    /** Counts a session's model against {@code model_bytes} until the result is run, or refuses. It does not block. */
    public Runnable hold(Model model) {
        return cache.hold(model);
    }

    /** The share of {@code model_bytes} that sessions hold. It does not block. */
    public double heldShare() {
        return cache.heldShare();
    }

    private Found require(String name) {
        return find(name)
                .orElseThrow(() -> new Refusal(
                        Code.UNKNOWN_MODEL,
                        "there is no model " + Refusal.quote(name) + "; GET /v1/models lists them"));
    }

    private Optional<Found> find(String name) {
        if (!Names.isValid(name)) {
            return Optional.empty();
        }
        return store.modelSource(name)
                .map(source -> new Found("uploaded", source))
                .or(() -> fileOf(name).map(this::inFolder))
                .or(() -> BundledModels.source(name).map(source -> new Found("bundled", source)));
    }

    private Optional<Path> fileOf(String name) {
        return Optional.ofNullable(folder)
                .map(in -> in.resolve(name + BundledModels.EXTENSION))
                .filter(Files::isRegularFile);
    }

    private Found inFolder(Path file) {
        try {
            return new Found("folder", SourceFile.read(file, limits.engine()));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private static Refusal unreadable(IOException cause) {
        return new Refusal(Code.STORE_FAILED, "the models folder cannot be read: " + cause.getMessage());
    }
}
