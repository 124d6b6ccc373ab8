package dev.hoist.service.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ConnectionTableTest {
    private final List<String> dropped = new ArrayList<>();
    private long nowSeconds;
    private final ConnectionTable table = new ConnectionTable(3, () -> TimeUnit.SECONDS.toNanos(nowSeconds));

    private ConnectionTable.Entry open(String name) {
        return table.add(() -> dropped.add(name));
    }

    private List<String> droppedBy(long seconds) {
        nowSeconds = seconds;
        table.sweep();
        return dropped;
    }

    @Test
    void onlyTheWaitForARequestIsLimited() {
        open("silent");
        ConnectionTable.Entry kept = open("kept");
        open("busy").requestBegan();
        kept.requestBegan();
        nowSeconds = 1;
        kept.requestEnded();
        assertThat(open("surplus").surplus()).isTrue();
        assertThat(droppedBy(2)).isEmpty();
        assertThat(droppedBy(9)).containsExactly("surplus");
        assertThat(droppedBy(10)).containsExactly("surplus", "silent");
        assertThat(droppedBy(75)).hasSize(2);
        assertThat(droppedBy(76)).containsExactly("surplus", "silent", "kept");
        assertThat(droppedBy(10_000)).hasSize(3);
    }

    @Test
    void aDroppedConnectionFreesOnePlaceAndNoMore() {
        ConnectionTable.Entry silent = open("silent");
        open("a").requestBegan();
        open("b").requestBegan();
        nowSeconds = 5;
        assertThat(open("new").surplus()).isFalse();
        assertThat(dropped).containsExactly("silent");
        silent.closed();
        assertThat(open("another").surplus()).isTrue();
        assertThat(table.open()).isEqualTo(4);
    }

    @Test
    void aFloodPastTheLimitPushesOutItsOwnOldestAndNotAProbeInProgress() {
        List.of("a", "b", "c").forEach(name -> open(name).requestBegan());
        open("probe").requestBegan();
        for (int i = 0; i < ConnectionTable.MAX_SURPLUS + 2; i++) {
            open("flood" + i);
        }
        assertThat(dropped).containsExactly("flood0", "flood1");
    }
}
