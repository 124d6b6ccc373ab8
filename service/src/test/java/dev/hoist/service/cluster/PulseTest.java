package dev.hoist.service.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PulseTest {
    private final AtomicLong nanos = new AtomicLong(-5);
    private final Pulse pulse = new Pulse(nanos::get);

    @Test
    void aStallIsSeenBeforeTheNextBeatAndForAWhileAfter() {
        pulse.beat();
        nanos.addAndGet(Pulse.STALL_NANOS - 1);
        assertThat(pulse.steady()).isTrue();
        assertThat(pulse.beat()).isFalse();

        nanos.addAndGet(Pulse.STALL_NANOS);
        assertThat(pulse.steady()).isFalse();
        assertThat(pulse.beat()).isTrue();
        for (int half = 0; half < 2; half++) {
            assertThat(pulse.steady()).isFalse();
            nanos.addAndGet(Pulse.QUARANTINE_NANOS / 2);
            assertThat(pulse.beat()).isFalse();
        }
        assertThat(pulse.steady()).isTrue();
    }
}
