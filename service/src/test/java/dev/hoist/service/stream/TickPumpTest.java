package dev.hoist.service.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.limits.BufferBudget;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.session.TickCall;
import dev.hoist.service.session.TickDispatcher;
import dev.hoist.service.support.Examples;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TickPumpTest {
    private final FakePeer peer = new FakePeer();
    private final Deque<TickCall> waiting = new ArrayDeque<>();
    private final Queue<Runnable> worker = new ArrayDeque<>();
    private final Metrics metrics = new Metrics();
    private final ServiceLimits limits = new ServiceLimits(Map.of());
    private final TickDispatcher dispatcher = new TickDispatcher(
            (session, calls) -> waiting.addAll(calls), new BufferBudget(limits, metrics), worker::add, limits, metrics);
    private TickPump pump = new TickPump(peer, dispatcher, "s");

    @AfterEach
    void closeMetrics() {
        metrics.close();
    }

    private void receive(String message) {
        assertThat(peer.paused).as("a paused socket delivers nothing").isFalse();
        pump.message(Examples.json(message).getBytes(UTF_8));
    }

    private void answer(TickCall call, int replyBytes) {
        call.answer(("{\"pad\":\"" + "p".repeat(replyBytes) + "\"}").getBytes(UTF_8), false);
        peer.turn();
    }

    private void answerAll(int replyBytes) {
        while (!waiting.isEmpty()) {
            answer(waiting.remove(), replyBytes);
        }
    }

    /** Sends ticks until the socket is paused, and returns how many it took. */
    private int flood(Runnable afterEach) {
        int taken = 0;
        for (; !peer.paused && taken < 100_000; taken++) {
            receive("{'inputs':{}}");
            afterEach.run();
        }
        return taken;
    }

    private List<String> sentTags() {
        return peer.sent.stream()
                .flatMap(reply -> Examples.parse(reply).findValuesAsText("tag").stream())
                .toList();
    }

    @Test
    void aSlowSessionPausesTheSocketUntilItCatchesUp() {
        assertThat(flood(() -> {})).isEqualTo(TickPump.FIRST_WINDOW_TICKS);
        answerAll(100);
        peer.read();
        assertThat(flood(() -> {})).isEqualTo(TickPump.WINDOW_TICKS);
        answer(waiting.remove(), 100);
        peer.read();
        assertThat(peer.paused).isTrue();
        answerAll(100);
        peer.read();
        assertThat(peer.paused).isFalse();
    }

    @Test
    void aClientThatDoesNotReadPausesTheSocketUntilItDoes() {
        assertThat(flood(() -> answerAll(100))).isEqualTo(TickPump.WINDOW_TICKS);
        peer.read();
        assertThat(peer.paused).isFalse();
        assertThat(metrics.scrape()).contains("hoist_buffer_bytes 0.0");
    }

    @Test
    void largeRepliesShrinkTheWindow() {
        assertThat(flood(() -> answerAll(250_000))).isEqualTo(4);
    }

    @Test
    void emptyArraysCannotGetRoundTheWindow() {
        for (int i = 0; i < TickPump.WINDOW_TICKS; i++) {
            receive("[]");
        }
        assertThat(peer.paused).isTrue();
    }

    @Test
    void repliesLeaveInTheOrderOfTheirTicks() {
        receive("{'inputs':{},'tag':1}");
        receive("[{'inputs':{},'tag':2},{'inputs':{},'tag':3}]");
        receive("{'inputs':{},'tag':4}");
        while (waiting.size() > 1) {
            answer(waiting.removeLast(), 1);
        }
        assertThat(peer.sent).isEmpty();
        answerAll(1);
        assertThat(sentTags()).containsExactly("1", "2", "3", "4");
        assertThat(peer.sent).hasSize(3);
    }

    @Test
    void amongManySessionsASlowOneHoldsUpOnlyTheFramesThatItIsIn() {
        pump = new TickPump(peer, dispatcher, null);
        receive("{'inputs':{},'tag':1,'session':'slow'}");
        receive("{'inputs':{},'tag':2,'session':'quick'}");
        receive("[{'inputs':{},'tag':3,'session':'slow'},{'inputs':{},'tag':4,'session':'quick'}]");
        receive("{'inputs':{},'tag':5,'session':'quick'}");
        TickCall slow = waiting.remove();
        answerAll(1);
        assertThat(sentTags()).containsExactly("2");
        answer(slow, 1);
        assertThat(sentTags()).containsExactly("2", "1", "3", "4", "5");
    }

    @Test
    void aLongMessageIsParsedOnAWorkerAndIsNotOvertaken() {
        receive("{'inputs':{}}" + " ".repeat(20_000));
        assertThat(waiting).isEmpty();
        assertThat(peer.paused).isTrue();
        FakePeer.drain(worker);
        peer.turn();
        assertThat(waiting).hasSize(1);
        assertThat(peer.paused).isFalse();
    }

    @Test
    void finishingAnswersTheTicksInHandAndTakesNoMore() {
        receive("{'inputs':{},'tag':1}");
        pump.finish(Peer.GOING_AWAY, "");
        assertThat(peer.closeCode).isZero();
        answerAll(1);
        peer.read();
        assertThat(peer.closeCode).isEqualTo(1001);
        receive("{'inputs':{},'tag':2}");
        assertThat(waiting).isEmpty();
        assertThat(sentTags()).containsExactly("1");
    }
}
