package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.LocalPostgres;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One server whose database stands still, while more sessions wait for it than the server has workers. */
class FrozenDatabaseDrill {
    private static final int SESSIONS = 64;

    @TempDir
    Path folder;

    @Test
    void whatNeedsNoDatabaseIsServedAndTheRestGoesOnAfterTheThaw() {
        try (LocalPostgres database = new LocalPostgres();
                Jar server = Jar.serve(folder, Map.of("HOIST_STORE", database.url()))) {
            Api api = server.api();
            String model = api.upload(Examples.WALK);
            List<String> stored =
                    Stream.generate(() -> api.create(model)).limit(SESSIONS).toList();
            String unstored = api.create(model, "'durable':false");
            String first = "{'inputs':{'y':1},'step':1}";

            database.freeze();
            List<CompletableFuture<Api.Reply>> waiting = stored.stream()
                    .map(path -> CompletableFuture.supplyAsync(
                            () -> api.post(path + "/ticks", first), task -> new Thread(task).start()))
                    .toList();
            Eventually.holds("the server is not ready", () -> {
                api.get("/metrics").expect(200);
                api.post(unstored + "/ticks", Examples.tick(1)).expect(200);
                return api.get("/readyz").status() == 503;
            });
            waiting.forEach(reply -> reply.join().expect(503));
            api.post(unstored + "/ticks", Examples.tick(1)).expect(200);

            database.thaw();
            Eventually.holds("the server is ready", () -> api.get("/readyz").status() == 200);
            for (String path : stored) {
                Eventually.holds(
                        "the tick is answered",
                        () -> api.post(path + "/ticks", first).status() == 200);
                assertThat(api.step(path)).isEqualTo(1);
                Examples.assertMoments(api.post(path + "/ticks", first).json().at("/outputs/x"), 0.5, 0.5);
            }
        }
    }
}
