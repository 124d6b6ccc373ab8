package dev.hoist.service.cluster;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.session.TickCall;
import dev.hoist.service.session.TickSink;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a session's ticks in order across a move: none goes to the new owner until the old one has answered all that it
 * was given, or has been given up. Thread-safe.
 */
final class TickSequencer implements TickSink {
    private final UnaryOperator<String> ownerOf;
    private final Carrier carrier;
    private final Map<String, SessionQueue> queues = new ConcurrentHashMap<>();
    private final UnavailableSteps unavailable = new UnavailableSteps();

    interface Carrier {
        void carry(String node, String session, List<TickCall> calls);
    }

    TickSequencer(UnaryOperator<String> ownerOf, Carrier carrier) {
        this.ownerOf = ownerOf;
        this.carrier = carrier;
    }

    @Override
    public void submit(String session, List<TickCall> calls) {
        SessionQueue queue;
        do {
            queue = queues.computeIfAbsent(session, SessionQueue::new);
        } while (!queue.add(calls));
        queue.pump();
    }

    /** The sessions that have ticks under way. */
    int size() {
        return queues.size();
    }

    private final class SessionQueue {
        private final String session;
        private final Queue<List<TickCall>> waiting = new ArrayDeque<>(2);
        private String node = ClusterView.NOBODY;
        private int unanswered;
        private boolean pumping;
        private boolean retired;

        SessionQueue(String session) {
            this.session = session;
        }

        synchronized boolean add(List<TickCall> calls) {
            return !retired && waiting.add(calls);
        }

        /** One thread at a time hands ticks on, and holds no lock while it does. */
        void pump() {
            synchronized (this) {
                if (pumping) {
                    return;
                }
                pumping = true;
            }
            for (List<TickCall> calls = next(); calls != null; calls = next()) {
                carrier.carry(
                        node,
                        session,
                        calls.stream().<TickCall>map(Counted::new).toList());
            }
        }

        private synchronized @Nullable List<TickCall> next() {
            if (!waiting.isEmpty()) {
                String owner = ownerOf.apply(session);
                if (unanswered == 0 || owner.equals(node)) {
                    node = owner;
                    unanswered += waiting.element().size();
                    return waiting.remove();
                }
            } else if (unanswered == 0) {
                retired = true;
                queues.remove(session, this);
            }
            pumping = false;
            return null;
        }

        private void answered() {
            synchronized (this) {
                if (--unanswered > 0) {
                    return;
                }
            }
            pump();
        }

        private final class Counted implements TickCall {
            private final TickCall call;

            Counted(TickCall call) {
                this.call = call;
            }

            @Override
            public TickMessage tick() {
                return call.tick();
            }

            @Override
            public void requireRoom() {
                call.requireRoom();
            }

            @Override
            public void hold(byte[] posterior) {
                call.hold(posterior);
            }

            @Override
            public void answer(byte[] posterior, boolean replayed) {
                unavailable.answered(session, tick().step());
                call.answer(posterior, replayed);
                answered();
            }

            @Override
            public void refuse(Refusal refusal) {
                call.refuse(unavailable.refused(session, tick().step(), refusal));
                answered();
            }
        }
    }
}
