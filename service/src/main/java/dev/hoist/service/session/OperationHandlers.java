package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.StateVariable;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.catalog.Names;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.session.SessionOperation.Answer;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredTick;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The operations that run as jobs of their session, and so may use its filter. */
final class OperationHandlers {
    private final Catalog catalog;
    private final MemoryBudget memory;
    private final LiveSessionFactory factory;
    private final SessionLoader loader;

    private record State(long step, List<StateVariable> variables) {}

    OperationHandlers(Catalog catalog, MemoryBudget memory, LiveSessionFactory factory, SessionLoader loader) {
        this.catalog = catalog;
        this.memory = memory;
        this.factory = factory;
        this.loader = loader;
    }

    Answer create(Session session, byte[] request) {
        SessionSettings settings = SessionSettings.parse(SessionSettings.request(request));
        if (session.head().isPresent()) {
            throw new Refusal(Code.SESSION_EXISTS, "there is already a session " + Refusal.quote(session.id()));
        }
        Model model = catalog.model(settings.model(), settings.entry());
        Filter filter = model.newFilter(settings.options(), memory);
        Supplier<LiveSession> making = () -> factory.fresh(session.id(), settings, filter, 1, null, 0);
        return SessionDescription.answer(session.begin(filter, making, Optional.empty()), true);
    }

    /**
     * The old filter stays until the new one is committed, so a failed reset changes nothing. A session that is not in
     * memory is not loaded, so one with a damaged snapshot can be reset.
     */
    Answer reset(Session session) {
        SessionHead head = session.requireHead();
        LiveSession old = session.peek();
        SessionSettings settings = old != null ? old.settings() : loader.settingsOf(head);
        Model model = old != null ? old.filter().model() : loader.modelOf(head, settings, session.storedSource());
        Filter fresh = model.newFilter(settings.options(), memory);
        Supplier<LiveSession> making = () -> factory.fresh(session.id(), settings, fresh, head.epoch() + 1, null, 0);
        return SessionDescription.answer(session.begin(fresh, making, Optional.of(head)), false);
    }

    static Answer delete(Session session) {
        session.delete(session.requireHead());
        return Answer.NOTHING;
    }

    static Answer state(Session session) {
        Filter filter = session.settled().filter();
        return Answer.json(new State(filter.steps(), filter.state()));
    }

    static Answer export(Session session) {
        return new Answer(false, SessionExport.write(session.settled()));
    }

    /** Over an existing session the epoch goes up, so that ticks meant for that session are refused. */
    Answer restore(Session session, byte[] bytes) {
        Names.checked("a session's id", session.id());
        SessionExport export = SessionExport.read(bytes);
        SessionSettings settings = export.settings();
        StoredTick last = export.last();
        Optional<Double> answeredTotal = export.answeredTotal();
        Optional<SessionHead> old = session.head();
        long epoch = old.isEmpty() ? export.epoch() : Math.max(old.get().epoch(), export.epoch()) + 1;
        Filter filter = export.restore(catalog, memory);
        if (filter.steps() != (last == null ? 0 : last.step())) {
            filter.close();
            throw SessionExport.damaged("its last tick is not its filter's last step");
        }
        double total = answeredTotal.orElse(filter.totalLogLikelihood());
        Supplier<LiveSession> making = () -> factory.fresh(session.id(), settings, filter, epoch, last, total);
        return SessionDescription.answer(session.begin(filter, making, old), old.isEmpty());
    }
}
