package dev.hoist.service.session;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ConnectionBudget;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.TickFrame;
import dev.hoist.service.metrics.Metrics;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Reads the messages of sockets and requests, and hands their ticks to the sessions. Thread-safe. */
public final class TickDispatcher {
    /** A longer message takes too long to parse on an event loop. */
    private static final int INLINE_BYTES = 8 << 10;
    /** About how much larger parsed ticks are than their text. */
    public static final int PARSED_SIZE_FACTOR = 8;
    /** Stands for the session of a tick that names none. No session can have this id. */
    private static final String NO_SESSION = "";

    private final TickSink sink;
    private final Executor workers;
    private final BufferBudget buffers;
    private final Metrics metrics;
    private final TickFrame.Bounds bounds;

    public TickDispatcher(
            TickSink sink, BufferBudget buffers, Executor workers, ServiceLimits limits, Metrics metrics) {
        this.sink = sink;
        this.workers = workers;
        this.buffers = buffers;
        this.metrics = metrics;
        this.bounds = limits.frameBounds();
    }

    /** The memory budget for a new connection. */
    public ConnectionBudget newConnectionBudget() {
        return buffers.newConnectionBudget();
    }

    /**
     * Completes once the ticks are in their sessions' queues, which for a short message is before it returns.
     *
     * @param session null if each tick names its own
     */
    public CompletableFuture<FrameExchange> dispatch(
            byte[] message, @Nullable String session, ConnectionBudget budget) {
        long cost = (long) message.length * PARSED_SIZE_FACTOR;
        try {
            budget.takeForRequest(cost, 0);
        } catch (Refusal refusal) {
            return CompletableFuture.completedFuture(refuse(refusal, session, budget));
        }
        if (message.length <= INLINE_BYTES) {
            return CompletableFuture.completedFuture(start(parse(message), session, budget, cost));
        }
        return CompletableFuture.supplyAsync(() -> start(parse(message), session, budget, cost), workers);
    }

    /** Refuses a message without parsing it. The refusal keeps its place among the session's replies. */
    public FrameExchange refuse(Refusal refusal, @Nullable String session, ConnectionBudget budget) {
        return start(TickFrame.unreadable(refusal), session, budget, 0);
    }

    private TickFrame parse(byte[] message) {
        try {
            return TickFrame.parse(message, bounds);
        } catch (RuntimeException | VirtualMachineError e) {
            return TickFrame.unreadable(Failures.explain(e));
        }
    }

    private FrameExchange start(TickFrame frame, @Nullable String session, ConnectionBudget budget, long cost) {
        Map<String, List<TickCall>> bySession = new LinkedHashMap<>(2);
        FrameExchange exchange =
                new FrameExchange(frame, session == null ? bySession.keySet() : Set.of(session), budget, cost, metrics);
        for (TickCall call : exchange.calls()) {
            String target = session != null
                    ? session
                    : Objects.requireNonNullElse(call.tick().session(), NO_SESSION);
            bySession.computeIfAbsent(target, id -> new ArrayList<>(1)).add(call);
        }
        bySession.forEach((id, calls) -> {
            if (id.equals(NO_SESSION)) {
                Refusal nameless = new Refusal(Code.BAD_REQUEST, "on /v1/stream each tick must name its session");
                calls.forEach(call ->
                        call.refuse(Objects.requireNonNullElse(call.tick().fault(), nameless)));
            } else {
                sink.submit(id, calls);
            }
        });
        return exchange;
    }
}
