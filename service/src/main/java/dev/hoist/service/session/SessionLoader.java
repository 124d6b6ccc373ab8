package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.messages.PosteriorWriter;
import dev.hoist.service.store.DamageLog;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredSession;
import dev.hoist.service.store.StoredTick;
import java.util.List;
import java.util.Objects;
import java.util.logging.Logger;

/** Rebuilds a stored session: it restores the snapshot, and replays the ticks that came after it. Thread-safe. */
final class SessionLoader {
    private static final Logger LOG = Logger.getLogger(SessionLoader.class.getName());

    private final DamageLog damaged = new DamageLog();
    private final Catalog catalog;
    private final MemoryBudget memory;
    private final SessionCounter counter;
    private final LiveSessionFactory factory;

    SessionLoader(Catalog catalog, MemoryBudget memory, SessionCounter counter, LiveSessionFactory factory) {
        this.catalog = catalog;
        this.memory = memory;
        this.counter = counter;
        this.factory = factory;
    }

    /**
     * Refuses with the interruption's cause, or with {@code limit_exceeded} if a limit stands in the way. Anything else
     * is logged as a {@code store_failed}.
     */
    LiveSession load(StoredSession stored, Interruption interruption) {
        SessionSettings settings = settingsOf(stored.head());
        Model model = modelOf(stored.head(), settings, stored.source());
        Filter filter = null;
        try {
            filter = model.restore(stored.snapshot().bytes(), memory);
            long start = System.nanoTime();
            replay(stored, filter, interruption);
            List<StoredTick> ticks = stored.ticks();
            StoredTick last = ticks.isEmpty() ? null : ticks.get(ticks.size() - 1);
            LiveSession loaded = factory.at(
                    stored.head(),
                    settings.of(filter),
                    filter,
                    last,
                    stored.snapshot().step());
            loaded.replayTook(System.nanoTime() - start);
            return loaded;
        } catch (RuntimeException | VirtualMachineError e) {
            if (filter != null) {
                filter.close();
            }
            throw Objects.requireNonNullElseGet(interruption.cause(), () -> explain(stored.head(), e));
        }
    }

    /** If they are damaged, it logs that, and refuses in words that name the session. */
    SessionSettings settingsOf(SessionHead head) {
        try {
            SessionSettings settings = SessionSettings.parse(head.settings());
            if (settings.entry() == null || settings.seed() == null || !settings.durable()) {
                throw new Refusal(Code.STORE_FAILED, "they are not those of a stored session");
            }
            return settings;
        } catch (Refusal | HoistException e) {
            throw damaged.report(head.id(), "cannot be loaded: its settings are damaged: " + e.getMessage());
        }
    }

    Model modelOf(SessionHead head, SessionSettings settings, String source) {
        try {
            return catalog.modelOf(source, Objects.requireNonNull(settings.entry()));
        } catch (RuntimeException | VirtualMachineError e) {
            throw explain(head, e);
        }
    }

    private Refusal explain(SessionHead head, Throwable thrown) {
        Refusal cause = counter.explain(thrown);
        return cause.code() == Code.LIMIT_EXCEEDED
                ? cause.at("the session cannot be loaded")
                : damaged.report(head.id(), "cannot be loaded: " + cause.getMessage());
    }

    /** Warns of the first tick whose numbers differ from those that were answered. The later ones follow from it. */
    private static void replay(StoredSession stored, Filter filter, Interruption interruption) {
        PosteriorWriter writer = new PosteriorWriter(filter);
        String difference = null;
        for (StoredTick tick : stored.ticks()) {
            if (tick.step() != filter.steps() + 1) {
                continue;
            }
            Fields inputs = new Fields(Json.parse(tick.inputs()), "a stored tick", Code.STORE_FAILED);
            Posterior posterior = interruption.guard(filter, () -> filter.step(inputs.members()));
            if (difference == null) {
                difference = ReplyComparison.difference(tick.posterior(), writer.write(posterior));
                if (difference != null) {
                    LOG.warning("the session '" + stored.head().id()
                            + "' replays to other numbers than were answered: at step " + tick.step() + ", "
                            + difference + "; its answers and its total log likelihood stand");
                }
            }
        }
        if (filter.steps() > stored.head().step()) {
            throw new Refusal(
                    Code.STORE_FAILED,
                    "its row is at step " + stored.head().step() + ", but its snapshot and ticks go on to step "
                            + filter.steps());
        }
        if (filter.steps() < stored.head().step()) {
            throw new Refusal(Code.STORE_FAILED, "its tick " + (filter.steps() + 1) + " is not in the store");
        }
    }
}
