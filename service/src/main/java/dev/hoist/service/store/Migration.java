package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Copies all that one store holds into another. What is there already is passed over, so it can be run again. */
public final class Migration {
    private static final int PAGE = 1000;
    /** Sessions copied side by side share the time that a commit waits for the disk. */
    private static final int AT_ONCE = 8;

    private final Store from;
    private final Store to;

    /** How many were copied, and how many of both kinds were there already. */
    public record Outcome(long models, long sessions, long present) {}

    public Migration(Store from, Store to) {
        this.from = from;
        this.to = to;
    }

    /**
     * Refuses, before it writes anything, if a name or an id stands for something else in the target. If some sessions
     * cannot be read, it copies the others and then refuses.
     */
    public Outcome run(Runnable onSession) {
        List<String> names = from.modelNames();
        List<String> models = names.stream().filter(this::lacksModel).toList();
        eachPage(page -> page.forEach(this::lacksSession));

        models.forEach(name -> to.putModel(name, from.modelSource(name).orElseThrow()));
        AtomicLong copied = new AtomicLong();
        Map<String, Refusal> unreadable = new ConcurrentSkipListMap<>();
        ExecutorService copiers = Executors.newFixedThreadPool(AT_ONCE);
        try {
            eachPage(page -> {
                List<CompletableFuture<Boolean>> copies = page.stream()
                        .map(head -> CompletableFuture.supplyAsync(() -> copy(head, unreadable), copiers))
                        .toList();
                for (CompletableFuture<Boolean> copy : copies) {
                    copied.addAndGet(Refusal.await(copy) ? 1 : 0);
                    onSession.run();
                }
            });
        } finally {
            copiers.shutdownNow();
        }
        if (!unreadable.isEmpty()) {
            throw unreadable
                    .values()
                    .iterator()
                    .next()
                    .at("the other sessions are copied, but " + unreadable.size()
                            + " could not be read, the first being");
        }
        return new Outcome(
                models.size(), copied.get(), names.size() - models.size() + from.sessionCount() - copied.get());
    }

    private void eachPage(Consumer<List<SessionHead>> work) {
        for (List<SessionHead> page = from.list("", PAGE);
                !page.isEmpty();
                page = from.list(page.get(page.size() - 1).id(), PAGE)) {
            work.accept(page);
        }
    }

    private boolean lacksModel(String name) {
        return lacks("model", name, to.modelSource(name), from.modelSource(name).orElseThrow());
    }

    private boolean lacksSession(SessionHead head) {
        return lacks("session", head.id(), to.head(head.id()), head);
    }

    private static <T> boolean lacks(String kind, String name, Optional<T> there, T here) {
        if (there.isPresent() && !there.get().equals(here)) {
            throw new Refusal(
                    Code.SESSION_EXISTS,
                    "the database has a different " + kind + " called " + Refusal.quote(name)
                            + "; delete one of the two, and run this again");
        }
        return there.isEmpty();
    }

    private boolean copy(SessionHead head, Map<String, Refusal> unreadable) {
        if (!lacksSession(head)) {
            return false;
        }
        StoredSession session;
        try {
            session = withResendWindow(from.load(head.id()).orElseThrow());
        } catch (Refusal refusal) {
            unreadable.put(head.id(), refusal);
            return false;
        }
        try {
            to.put(session, Optional.empty());
        } catch (Refusal refusal) {
            throw refusal.at("the session " + Refusal.quote(head.id()));
        }
        return true;
    }

    /** Loading leaves out the ticks before the snapshot, which a client may still send again. */
    private StoredSession withResendWindow(StoredSession session) {
        SessionHead head = session.head();
        Deque<StoredTick> ticks = new ArrayDeque<>(session.ticks());
        while (!ticks.isEmpty() && ticks.size() < Append.RESEND_WINDOW) {
            List<StoredTick> run = from.ticksAround(head.key(), ticks.getFirst().step() - 1);
            if (run.isEmpty()) {
                break;
            }
            for (int i = run.size() - 1; i >= 0; i--) {
                ticks.addFirst(run.get(i));
            }
        }
        return new StoredSession(head, session.source(), session.snapshot(), List.copyOf(ticks));
    }
}
