package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.LocalPostgres;
import dev.hoist.service.support.Eventually;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It crashes the database, so it starts one of its own whatever HOIST_TEST_POSTGRES names. */
class DatabaseRestartDrill {
    @TempDir
    Path folder;

    @Test
    void ticksFailCleanlyWhileItIsDownAndNoneIsLost() {
        try (LocalPostgres database = new LocalPostgres();
                Fleet fleet = new Fleet(folder, database.url())) {
            fleet.start(0, 1, 2);
            String quiet = fleet.node(0).create("nile");
            String unstored = fleet.node(0).create("nile", "'durable':false");
            try (Traffic traffic = new Traffic(fleet)) {
                database.crash();
                for (Api node : fleet.nodes()) {
                    Eventually.holds(
                            "the node is not ready", () -> node.get("/readyz").status() == 503);
                    node.get("/readyz").refused(503, "store_failed");
                    node.get("/healthz").expect(200);
                }
                for (Api node : fleet.nodes()) {
                    node.post(quiet + "/ticks", "{'inputs':{'flow':1}}").refused(503, "store_failed");
                    node.post(unstored + "/ticks", "{'inputs':{'flow':1}}").expect(200);
                }

                database.start();
                for (Api node : fleet.nodes()) {
                    Eventually.holds(
                            "the node is ready", () -> node.get("/readyz").status() == 200);
                }
                assertThat(fleet.node(0).step(quiet)).isZero();
                assertThat(traffic.errors()).isNotEmpty();
                try (Jar unbroken = Jar.serve(folder, Map.of())) {
                    traffic.assertEquals(unbroken.api());
                }
            }
        }
    }
}
