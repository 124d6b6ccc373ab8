package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.Model;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.metrics.ModelLabels;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.security.SecureRandom;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Makes a {@link LiveSession} of a filter, which is either new or rebuilt from the store. Thread-safe. */
final class LiveSessionFactory {
    private static final SecureRandom KEYS = new SecureRandom();

    private final Store store;
    private final Catalog catalog;
    private final SessionCounter counter;
    private final Watchers watchers;
    private final ServiceLimits limits;
    private final Metrics metrics;
    private final InstantSource clock;

    LiveSessionFactory(
            Store store,
            Catalog catalog,
            SessionCounter counter,
            Watchers watchers,
            ServiceLimits limits,
            Metrics metrics,
            InstantSource clock) {
        this.store = store;
        this.catalog = catalog;
        this.limits = limits;
        this.counter = counter;
        this.watchers = watchers;
        this.metrics = metrics;
        this.clock = clock;
    }

    /** A session under a new key, which is not stored yet. It takes over the filter, unless this throws. */
    LiveSession fresh(
            String id,
            SessionSettings requested,
            Filter filter,
            long epoch,
            @Nullable StoredTick last,
            double totalLogLikelihood) {
        SessionSettings settings = requested.of(filter);
        SessionHead head = new SessionHead(
                id,
                KEYS.nextLong(),
                JsonRecords.text(settings),
                epoch,
                filter.steps(),
                totalLogLikelihood,
                settings.expiry(clock.millis()));
        return at(head, settings, filter, last, filter.steps());
    }

    /** The session with this head. It takes over the filter, which must be at the head's step, unless this throws. */
    LiveSession at(
            SessionHead head, SessionSettings settings, Filter filter, @Nullable StoredTick last, long snapshotStep) {
        Runnable releaseModel = hold(filter.model());
        ModelLabels.Lease meters =
                metrics.labels().lease(settings.model(), filter.options().method());
        Runnable release = () -> {
            meters.release();
            releaseModel.run();
        };
        try {
            CommitQueue commits = new CommitQueue(store, watchers, head, settings.durable(), last, filter.sampled());
            return new LiveSession(
                    store,
                    counter,
                    limits,
                    clock,
                    commits,
                    meters,
                    head,
                    settings,
                    filter,
                    last,
                    snapshotStep,
                    release);
        } catch (RuntimeException | VirtualMachineError e) {
            release.run();
            throw e;
        }
    }

    private Runnable hold(Model model) {
        try {
            return catalog.hold(model);
        } catch (Refusal full) {
            counter.wantRoom();
            throw full;
        }
    }
}
