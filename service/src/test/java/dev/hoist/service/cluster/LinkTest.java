package dev.hoist.service.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** Two links, joined by a wire whose frames the test delivers or loses. */
class LinkTest {
    private final Queue<Runnable> thread = new ArrayDeque<>();
    private final Deque<Frame> wire = new ArrayDeque<>();
    private final Ear nearEar = new Ear();
    private final Ear farEar = new Ear();
    private final Link near = new Link(this::transmit, thread::add, nearEar);
    private final Link far = new Link(frame -> Future.succeededFuture(), thread::add, farEar);
    private int gone;

    private record Frame(Buffer bytes, Promise<Void> taken) {}

    private static final class Ear implements Link.Listener {
        final List<String> heard = new ArrayList<>();

        @Override
        public void receive(Packet packet) {
            heard.add(packet.text());
        }

        @Override
        public void broken() {
            heard.add("broken");
        }
    }

    private Future<?> transmit(Buffer bytes) {
        wire.add(new Frame(bytes, Promise.promise()));
        return wire.getLast().taken().future();
    }

    private void send(String... texts) {
        for (String text : texts) {
            near.send(new Packet.Writer(Packet.Kind.ANSWER, 1).text(text).done(), () -> gone++);
        }
        while (!thread.isEmpty()) {
            thread.remove().run();
        }
    }

    private void deliver() {
        Frame frame = wire.remove();
        assertThat(far.receive(frame.bytes())).isTrue();
        frame.taken().complete();
    }

    @Test
    void whatIsSentDuringOneFrameSharesTheNext() {
        send("a");
        send("b");
        send("c");
        assertThat(wire).hasSize(1);
        deliver();
        deliver();
        assertThat(farEar.heard).containsExactly("a", "b", "c");
        assertThat(wire).isEmpty();
        assertThat(near.backlogBytes()).isZero();
    }

    @Test
    void aFrameFromBeforeACutNeitherHoldsUpNorBreaksWhatFollows() {
        send("unanswered");
        Frame old = wire.remove();
        near.cut();
        send("after");
        old.taken().fail("no answer");
        deliver();
        assertThat(nearEar.heard).containsExactly("broken");
        assertThat(farEar.heard).containsExactly("broken", "after");
    }

    @Test
    void aLongPacketGoesInPieces() {
        String text = "0123456789".repeat(Link.FRAME_BYTES / 4);
        send("a", text, "b");
        for (int i = 0; i < 3; i++) {
            deliver();
        }
        assertThat(farEar.heard).containsExactly("a", text, "b");
    }

    @Test
    void aLostFrameIsKnownAtBothEndsAndNothingOfItComesLate() {
        send("x".repeat(3 * Link.FRAME_BYTES), "dropped");
        deliver();
        Frame late = wire.remove();
        late.taken().fail("no answer");
        assertThat(nearEar.heard).containsExactly("broken");
        assertThat(gone).isEqualTo(2);

        near.probe();
        deliver();
        assertThat(far.receive(late.bytes())).isFalse();
        send("after");
        deliver();
        assertThat(farEar.heard).containsExactly("broken", "after");
    }
}
