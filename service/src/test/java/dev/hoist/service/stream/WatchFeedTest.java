package dev.hoist.service.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.store.StoredTick;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WatchFeedTest {
    private final FakePeer peer = new FakePeer();
    private final WatchFeed feed = new WatchFeed(peer, closed -> {});

    private void produce(int step) {
        feed.posterior(new StoredTick(
                step, new byte[0], new byte[0], String.valueOf(step).getBytes(UTF_8)));
        peer.turn();
    }

    @Test
    void aWatcherThatKeepsUpMissesNothing() {
        for (int step = 1; step <= 1000; step++) {
            produce(step);
            peer.read();
        }
        assertThat(peer.sent).hasSize(1000);
    }

    @Test
    void aSlowWatcherSkipsToTheNewestSteps() {
        IntStream.rangeClosed(1, 10_000).forEach(this::produce);
        assertThat(peer.sent).containsExactly("1");
        feed.sessionDeleted();
        peer.read();
        assertThat(peer.sent).hasSize(1 + WatchFeed.BACKLOG_TICKS).endsWith("9999", "10000");
        peer.read();
        assertThat(peer.closeCode).isEqualTo(1000);
    }
}
