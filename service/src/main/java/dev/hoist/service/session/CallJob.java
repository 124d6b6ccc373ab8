package dev.hoist.service.session;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Work on a session that is done in one go and has one result. */
final class CallJob<T> extends Job {
    private final Session session;
    private final Lane withoutStore;
    private final Function<Session, T> work;
    private final CompletableFuture<T> result;

    /** It runs in the store's lane, or in {@code withoutStore} if the session is not durable. */
    CallJob(
            Session session,
            Requester requester,
            Lane withoutStore,
            Function<Session, T> work,
            CompletableFuture<T> result) {
        super(requester);
        this.session = session;
        this.withoutStore = withoutStore;
        this.work = work;
        this.result = result;
    }

    @Override
    @Nullable
    Lane run(Lane lane, long deadlineNanos) {
        Lane needed = session.isStored() ? Lane.STORE : withoutStore;
        if (lane != needed) {
            return needed;
        }
        try {
            result.complete(work.apply(session));
        } catch (RuntimeException | VirtualMachineError e) {
            result.completeExceptionally(session.explain(e));
        }
        return null;
    }
}
