package dev.hoist.service.session;

import dev.hoist.MemoryBudget;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.Store;
import java.time.InstantSource;
import java.util.concurrent.Executor;

/** What the sessions of one server share. */
record SessionContext(
        Store store,
        Ownership ownership,
        Catalog catalog,
        ServiceLimits limits,
        Metrics metrics,
        Executor workers,
        InstantSource clock,
        MemoryBudget memory,
        SessionCounter counter,
        Watchers watchers) {
    /** The answer for what a session's work threw. */
    Refusal explain(Throwable thrown) {
        Refusal refusal = Failures.explain(thrown);
        counter.note(refusal);
        return refusal;
    }
}
