package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.hoist.Draw;
import dev.hoist.Filter;
import dev.hoist.Forecast;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.StateVariable;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.catalog.Names;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.NamedModel;
import dev.hoist.service.messages.PosteriorJson;
import dev.hoist.service.session.SessionOperation.Answer;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredTick;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What each {@link SessionOperation} does. It runs on a worker, after the session's earlier jobs. */
final class OperationHandlers {
    static final Answer NOTHING = new Answer(false, new byte[0]);

    private final Catalog catalog;
    private final MemoryBudget memory;
    private final ServiceLimits limits;
    private final LiveSessionFactory factory;

    /** The last posterior is JSON already, and null at step 0. */
    private record Description(
            @JsonUnwrapped SessionSummary summary,
            @JsonRawValue @Nullable String last,
            List<Draw> sampled) {}

    private record Forecasts(List<Forecast> forecast) {}

    private record State(long step, List<StateVariable> variables) {}

    OperationHandlers(Catalog catalog, MemoryBudget memory, ServiceLimits limits, LiveSessionFactory factory) {
        this.catalog = catalog;
        this.memory = memory;
        this.limits = limits;
        this.factory = factory;
    }

    Answer perform(SessionOperation operation, Session session, byte[] body) {
        return switch (operation) {
            case CREATE -> create(session, SessionSettings.parse(SessionSettings.request(body)));
            case FIND -> {
                session.requireHead();
                yield NOTHING;
            }
            case DESCRIBE -> describe(session.settled(), false);
            case RESET -> reset(session);
            case DELETE -> {
                session.delete(session.requireHead());
                yield NOTHING;
            }
            case FORECAST -> forecast(session.settled().filter(), body);
            case STATE -> state(session.settled().filter());
            case MODEL -> model(session.settled());
            case EXPORT -> new Answer(false, SessionExport.write(session.settled()));
            case RESTORE -> restore(session, body);
        };
    }

    private Answer create(Session session, SessionSettings settings) {
        if (session.head().isPresent()) {
            throw new Refusal(Code.SESSION_EXISTS, "there is already a session " + Refusal.quote(session.id()));
        }
        Model model = catalog.model(settings.model(), settings.entry());
        Filter filter = model.newFilter(settings.options(), memory);
        Supplier<LiveSession> making = () -> factory.fresh(session.id(), settings, filter, 1, null, 0);
        return describe(session.begin(filter, making, Optional.empty()), true);
    }

    /** The old filter stays until the new one is committed, so a failed reset changes nothing. */
    private Answer reset(Session session) {
        LiveSession old = session.settled();
        Filter fresh = old.filter().model().newFilter(old.settings().options(), memory);
        SessionHead head = old.head();
        Supplier<LiveSession> making =
                () -> factory.fresh(session.id(), old.settings(), fresh, head.epoch() + 1, null, 0);
        return describe(session.begin(fresh, making, Optional.of(head)), false);
    }

    private Answer forecast(Filter filter, byte[] request) {
        return json(new Forecasts(filter.forecast(ForecastRequest.ticks(request, filter, limits))));
    }

    private static Answer state(Filter filter) {
        return json(new State(filter.steps(), filter.state()));
    }

    /** The model as the session began with it, and the plan under the session's options. */
    private static Answer model(LiveSession live) {
        return json(NamedModel.of(
                live.settings().model(), live.filter().model(), live.filter().options(), null));
    }

    /** Over an existing session the epoch goes up, so that ticks meant for that session are refused. */
    private Answer restore(Session session, byte[] bytes) {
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
        return describe(session.begin(filter, making, old), old.isEmpty());
    }

    private static Answer describe(LiveSession session, boolean created) {
        StoredTick last = session.last();
        String posterior = last == null
                ? null
                : new String(PosteriorJson.addressed(last.posterior(), last.tag(), null, false), UTF_8);
        Description description = new Description(
                SessionSummary.of(session.head()), posterior, session.filter().sampled());
        return new Answer(created, JsonRecords.bytes(description));
    }

    private static Answer json(Object value) {
        return new Answer(false, JsonRecords.bytes(value));
    }
}
