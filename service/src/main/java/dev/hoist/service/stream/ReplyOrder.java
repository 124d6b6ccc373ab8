package dev.hoist.service.stream;

import dev.hoist.service.session.FrameExchange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * Lets each frame's answer out only after those of the earlier frames that share a session with it. On a socket for one
 * session that is plain order; on a socket for many, a slow session holds up no other. Not thread-safe.
 */
final class ReplyOrder {
    private final Consumer<FrameExchange> out;
    private final Map<String, Turn> latest = new HashMap<>();
    private final Queue<Turn> ready = new ArrayDeque<>();

    /** A frame's place in the order. */
    static final class Turn {
        private final FrameExchange exchange;
        private final List<Turn> followers = new ArrayList<>(1);
        /** How many earlier frames must still be sent, plus one while this frame has no answer. */
        private int waitingFor = 1;

        private Turn(FrameExchange exchange) {
            this.exchange = exchange;
        }
    }

    ReplyOrder(Consumer<FrameExchange> out) {
        this.out = out;
    }

    Turn add(FrameExchange exchange) {
        Turn turn = new Turn(exchange);
        for (String session : exchange.sessions()) {
            Turn earlier = latest.put(session, turn);
            if (earlier != null) {
                earlier.followers.add(turn);
                turn.waitingFor++;
            }
        }
        return turn;
    }

    void answered(Turn turn) {
        release(turn);
        for (Turn next = ready.poll(); next != null; next = ready.poll()) {
            for (String session : next.exchange.sessions()) {
                latest.remove(session, next);
            }
            out.accept(next.exchange);
            next.followers.forEach(this::release);
            // Unlink it: a finished turn in the old generation would keep all later turns alive until a full
            // collection.
            next.followers.clear();
        }
    }

    private void release(Turn turn) {
        if (--turn.waitingFor == 0) {
            ready.add(turn);
        }
    }
}
