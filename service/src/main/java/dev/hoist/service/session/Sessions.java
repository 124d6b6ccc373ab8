package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Filter;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import dev.hoist.service.ticks.Code;
import dev.hoist.service.ticks.Fields;
import dev.hoist.service.ticks.Json;
import dev.hoist.service.ticks.ModelJson;
import dev.hoist.service.ticks.PosteriorJson;
import dev.hoist.service.ticks.Refusal;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The sessions of one server. Nothing here blocks: each request joins its session's queue, behind the ticks that came
 * before it, and its future fails with what {@link Failures#explain} can turn into an answer. Thread-safe.
 */
public final class Sessions implements TickSink {
    private final Host host;
    private final Map<String, Session> registry = new ConcurrentHashMap<>();

    /** A session's description, and whether the request made its id exist. */
    public record Begun(String id, boolean created, Object description) {}

    public Sessions(
            Store store,
            Catalog catalog,
            ServiceLimits limits,
            Metrics metrics,
            Executor workers,
            InstantSource clock) {
        MemoryBudget memory = new MemoryBudget(limits.get(ServiceLimit.MEMORY_BYTES));
        Census census = new Census(limits, store.sessionCount());
        this.host = new Host(store, catalog, limits, metrics, workers, clock, memory, census, new Watchers());
        metrics.gauge("hoist.sessions", "Sessions, in memory or not", census::sessions);
        metrics.gauge("hoist.live.sessions", "Sessions in memory", census::live);
        metrics.gauge(
                "hoist.particle.memory.bytes", "Memory that the particles of all sessions take", memory::usedBytes);
    }

    @Override
    public void submit(String id, List<TickCall> calls) {
        post(id, session -> new TickJob(session, calls));
    }

    public CompletableFuture<Begun> create(byte[] body) {
        return CompletableFuture.supplyAsync(
                        () -> new Fields(Json.parse(body), "a session's settings", Code.BAD_OPTION)
                                .only(Settings.FIELDS),
                        host.workers())
                .thenCompose(fields -> {
                    String id = fields.has("id")
                            ? Names.checked("a session's id", fields.text("id"))
                            : UUID.randomUUID().toString();
                    Settings settings = Settings.parse(fields);
                    return call(id, session -> {
                        if (session.head().isPresent()) {
                            throw new Refusal(Code.SESSION_EXISTS, "there is already a session " + Refusal.quote(id));
                        }
                        Model model = host.catalog().model(settings.model(), settings.entry());
                        Filter filter = model.newFilter(settings.options(), host.memory());
                        return new Begun(
                                id, true, describe(session.begin(settings, filter, 1, null, Optional.empty())));
                    });
                });
    }

    public CompletableFuture<Object> describe(String id) {
        return call(id, session -> describe(session.settled()));
    }

    /** Fails if there is no such session. It does not wait behind the session's ticks. */
    public CompletableFuture<?> require(String id) {
        Session session = registry.get(id);
        if (session != null && session.peek() != null) {
            return CompletableFuture.completedFuture(id);
        }
        return call(id, idle -> requireHead(idle, id));
    }

    /** One page, in the order of the ids. It loads no session. */
    public CompletableFuture<Object> list(String afterId, int limit) {
        return CompletableFuture.supplyAsync(
                () -> {
                    NavigableMap<String, SessionHead> heads = new TreeMap<>();
                    host.store().list(afterId, limit + 1).forEach(head -> heads.put(head.id(), head));
                    host.census().transients().tailMap(afterId, false).values().stream()
                            .limit(limit + 1L)
                            .map(LiveSession::head)
                            .forEach(head -> heads.put(head.id(), head));
                    List<SessionHead> page =
                            heads.values().stream().limit(limit).toList();
                    String next = heads.size() > limit ? page.get(limit - 1).id() : null;
                    return Json.object(
                            "sessions", page.stream().map(Sessions::summary).toList(), "next", next);
                },
                host.workers());
    }

    /** The old filter stays until the new one is committed, so a failed reset changes nothing. */
    public CompletableFuture<Object> reset(String id) {
        return call(id, session -> {
            LiveSession old = session.settled();
            Filter fresh = old.filter().model().newFilter(old.settings().options(), host.memory());
            SessionHead head = old.head();
            return describe(session.begin(old.settings(), fresh, head.epoch() + 1, null, Optional.of(head)));
        });
    }

    public CompletableFuture<?> delete(String id) {
        return call(id, session -> {
            session.delete(requireHead(session, id));
            return id;
        });
    }

    public CompletableFuture<Object> forecast(String id, byte[] body) {
        return call(id, session -> {
            Filter filter = session.settled().filter();
            return Json.object(
                    "forecast",
                    ModelJson.forecast(filter.forecast(ForecastRequest.ticks(body, filter, host.limits()))));
        });
    }

    public CompletableFuture<Object> state(String id) {
        return call(id, session -> {
            Filter filter = session.settled().filter();
            return Json.object("step", filter.steps(), "variables", ModelJson.state(filter.state()));
        });
    }

    /** The model as the session began with it, and the plan under the session's options. */
    public CompletableFuture<Object> model(String id) {
        return call(id, session -> {
            LiveSession live = session.settled();
            return Catalog.describe(
                    live.settings().model(),
                    live.filter().model(),
                    live.settings().options());
        });
    }

    public CompletableFuture<byte[]> export(String id) {
        return call(id, session -> SessionExport.write(session.settled()));
    }

    /** Over an existing session the epoch goes up, so that ticks meant for that session are refused. */
    public CompletableFuture<Begun> restore(String id, byte[] bytes) {
        return call(id, session -> {
            Names.checked("a session's id", id);
            SessionExport export = SessionExport.read(bytes);
            Settings settings = export.settings();
            StoredTick last = export.last();
            Optional<SessionHead> old = session.head();
            long epoch = old.isEmpty() ? export.epoch() : Math.max(old.get().epoch(), export.epoch()) + 1;
            Filter filter = export.restore(host.catalog(), host.memory());
            if (filter.steps() != (last == null ? 0 : last.step())) {
                filter.close();
                throw SessionExport.damaged("its last tick is not its filter's last step");
            }
            return new Begun(id, old.isEmpty(), describe(session.begin(settings, filter, epoch, last, old)));
        });
    }

    /** The watcher gets the latest posterior at once, if there is one, and then each new one. */
    public CompletableFuture<?> watch(String id, Watchers.Watcher watcher) {
        return call(id, session -> {
            StoredTick last = session.settled().last();
            if (last != null) {
                watcher.posterior(last);
            }
            host.watchers().add(id, watcher);
            return id;
        });
    }

    public void unwatch(String id, Watchers.Watcher watcher) {
        host.watchers().remove(id, watcher);
    }

    Host host() {
        return host;
    }

    Map<String, Session> registry() {
        return registry;
    }

    /** Runs the work on a worker, in the session's turn. */
    <T> CompletableFuture<T> call(String id, Function<Session, T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        post(id, session -> (mayBlock, deadline) -> {
            if (mayBlock) {
                try {
                    result.complete(work.apply(session));
                } catch (RuntimeException | VirtualMachineError e) {
                    result.completeExceptionally(host.explain(e));
                }
            }
            return mayBlock;
        });
        return result;
    }

    private void post(String id, Function<Session, Mailbox.Job> job) {
        Session session = registry.get(id);
        while (session == null || !session.post(job.apply(session))) {
            session = registry.computeIfAbsent(id, absent -> new Session(host, id, registry));
        }
    }

    private static SessionHead requireHead(Session session, String id) {
        return session.head().orElseThrow(() -> Session.unknown(id));
    }

    private static Map<String, @Nullable Object> summary(SessionHead head) {
        Map<String, @Nullable Object> summary = Json.object("id", head.id());
        summary.putAll(Settings.parse(head.settings()).toJson());
        summary.putAll(Json.object(
                "epoch", head.epoch(), "step", head.step(), "total_log_likelihood", head.totalLogLikelihood()));
        return summary;
    }

    private static Object describe(LiveSession session) {
        Map<String, @Nullable Object> description = summary(session.head());
        StoredTick last = session.last();
        description.put(
                "last",
                last == null
                        ? null
                        : new Json.Raw(
                                new String(PosteriorJson.addressed(last.posterior(), last.tag(), null, false), UTF_8)));
        description.put("sampled", ModelJson.sampled(session.filter().sampled()));
        return description;
    }
}
