package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SIGTERM while there is work in hand that would outlast the stop. */
class BusyStopDrill {
    @TempDir
    Path folder;

    @Test
    void aNodeThatStopsCancelsItsOwnWorkAndWhatItForwarded() {
        try (ScratchDatabase database = new ScratchDatabase();
                Fleet fleet = new Fleet(folder, database.url())) {
            fleet.start(0, 1);
            String model = fleet.node(0).upload(Examples.LOADED);
            Map<Boolean, String> onFirstNode = new HashMap<>();
            while (onFirstNode.size() < 2) {
                double before = fleet.node(0).metric("hoist_live_sessions");
                String session = fleet.node(0).create(model, SlowWork.PARTICLES);
                onFirstNode.put(fleet.node(0).metric("hoist_live_sessions") > before, session);
            }
            try (SlowWork own = new SlowWork(fleet.node(0), onFirstNode.get(true));
                    SlowWork forwarded = new SlowWork(fleet.node(0), onFirstNode.get(false))) {
                CompletableFuture<?> stopped = CompletableFuture.runAsync(() -> fleet.stop(0));
                for (SlowWork work : List.of(own, forwarded)) {
                    work.assertEndsWith("unavailable");
                    assertThat(work.closeCode()).isEqualTo(1001);
                }
                stopped.join();
            }
            fleet.settle();
            for (String session : onFirstNode.values()) {
                JsonNode next = fleet.node(1)
                        .post(session + "/ticks", Examples.loaded(0))
                        .expect(200)
                        .json();
                assertThat(next.get("step").asInt()).isEqualTo(2);
            }
            assertThat(fleet.logs()).doesNotContain("did not finish", "last snapshot");
        }
    }

    @Test
    void aStopThatARequestHoldsUpSaysSoInTheLog() throws IOException {
        try (Jar server = Jar.serve(folder, Map.of());
                RawSocket unfinished = new RawSocket(server.url())) {
            unfinished.write("POST /v1/check HTTP/1.1\r\nHost: localhost\r\nContent-Length: 200000\r\n\r\n");
            unfinished.write(" ".repeat(100_000));
            Eventually.holds("the body is awaited", () -> server.api().metric("hoist_buffer_bytes") >= 100_000);
            server.process().destroy();
            assertThat(server.finish().err()).contains("WARNING some connections did not finish within 20 seconds");
        }
    }
}
