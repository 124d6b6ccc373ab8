package dev.hoist.service.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class StallDetectorTest {
    private final AtomicLong nanos = new AtomicLong(-5);
    private final StallDetector stalls = new StallDetector(nanos::get);

    @Test
    void aStallIsSeenBeforeTheNextBeatAndForAWhileAfter() {
        stalls.beat();
        nanos.addAndGet(StallDetector.STALL_NANOS - 1);
        assertThat(stalls.steady()).isTrue();
        assertThat(stalls.beat()).isFalse();

        nanos.addAndGet(StallDetector.STALL_NANOS);
        assertThat(stalls.steady()).isFalse();
        assertThat(stalls.beat()).isTrue();
        for (int half = 0; half < 2; half++) {
            assertThat(stalls.steady()).isFalse();
            nanos.addAndGet(StallDetector.QUARANTINE_NANOS / 2);
            assertThat(stalls.beat()).isFalse();
        }
        assertThat(stalls.steady()).isTrue();
    }
}
