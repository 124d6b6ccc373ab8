package dev.hoist.service.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.FrameExchange;
import dev.hoist.service.session.TickCall;
import dev.hoist.service.session.TickDispatcher;
import dev.hoist.service.support.Examples;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TickSequencerTest {
    private final Metrics metrics = new Metrics();
    private final ServiceLimits limits = new ServiceLimits(Map.of());
    private final List<String> routes = new ArrayList<>();
    private final Queue<TickCall> underWay = new ArrayDeque<>();
    private String owner = "old";
    private final TickSequencer sequencer = new TickSequencer(
            session -> owner,
            (node, session, calls) -> calls.forEach(call -> {
                routes.add(session + call.tick().step() + " to " + node);
                underWay.add(call);
            }));
    private final TickDispatcher dispatcher =
            new TickDispatcher(sequencer, new BufferBudget(limits, metrics), Runnable::run, limits, metrics);

    @AfterEach
    void closeMetrics() {
        metrics.close();
    }

    private void send(String session, int from, int to) {
        dispatcher
                .dispatch(Examples.steps(from, to).getBytes(UTF_8), session, dispatcher.newConnectionBudget())
                .join();
    }

    @Test
    void noTickOvertakesThoseThatTheOldOwnerStillHas() {
        send("a", 1, 1);
        send("a", 2, 2);
        owner = "new";
        send("a", 3, 4);
        send("b", 1, 1);
        underWay.remove().answer("{}".getBytes(UTF_8), false);
        assertThat(routes).containsExactly("a1 to old", "a2 to old", "b1 to new");

        underWay.remove().refuse(PendingCalls.lostTouch());
        assertThat(routes).endsWith("a3 to new", "a4 to new");
        underWay.forEach(call -> call.refuse(PendingCalls.lostTouch()));
        assertThat(sequencer.size()).isZero();
    }

    private String codeFor(int step, Refusal refusal) {
        FrameExchange exchange = dispatcher
                .dispatch(Examples.step(step).getBytes(UTF_8), "a", dispatcher.newConnectionBudget())
                .join();
        underWay.remove().refuse(refusal);
        return exchange.refusal().code().id();
    }

    @Test
    void aGapBehindAnUnavailableStepIsUnavailableToo() {
        Refusal gap = new Refusal(Code.STEP_GAP, "gap");
        assertThat(codeFor(6, gap.withNextStep(5L))).isEqualTo("step_gap");
        assertThat(codeFor(5, PendingCalls.lostTouch())).isEqualTo("unavailable");
        assertThat(codeFor(6, gap.withNextStep(5L))).isEqualTo("unavailable");
        assertThat(codeFor(9, gap.withNextStep(6L))).isEqualTo("step_gap");
    }
}
