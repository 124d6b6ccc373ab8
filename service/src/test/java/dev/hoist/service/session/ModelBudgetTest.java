package dev.hoist.service.session;

import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.Model;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What compiled models and their labels may take, and how it is given back. */
class ModelBudgetTest {
    private static final long MODEL_BYTES = Model.compile(source(0)).programBytes();
    private static final int LABELS = 500;

    @TempDir
    Path folder;

    private static String source(int digit) {
        return WALK + "(* " + digit + " *)";
    }

    @Test
    void modelsWithoutSessionsGiveWayFromTheLeastRecentlyUsedOn() {
        try (SessionFixture fixture = new SessionFixture(folder, Map.of("model_bytes", 6 * MODEL_BYTES))) {
            fixture.create("held", source(0), "");
            Model held = fixture.catalog.model("held", null);
            fixture.catalog.put("used", source(1));
            Model used = fixture.catalog.model("used", null);
            for (int i = 2; i < 8; i++) {
                fixture.catalog.put("m" + i, source(i));
                assertThat(fixture.catalog.model("used", "walk")).isSameAs(used);
            }
            assertThat(fixture.catalog.model("held", null)).isSameAs(held);
            assertThat(fixture.gauge("hoist_model_bytes")).isEqualTo(3 * MODEL_BYTES);
            assertThat(fixture.gauge("hoist_model_evictions_total")).isEqualTo(5);

            fixture.catalog.delete("used");
            fixture.catalog.put("m7", source(0));
            assertThat(fixture.gauge("hoist_models_compiled")).isEqualTo(1);
        }
    }

    @Test
    void aSessionWhoseModelDoesNotFitIsRefusedUntilIdleOnesHaveLeftMemory() {
        try (SessionFixture fixture = new SessionFixture(folder, Map.of("model_bytes", 2 * MODEL_BYTES))) {
            fixture.create("a", source(0), "");
            fixture.create("b", source(1), "");
            fixture.create("same", source(1), "");
            assertThatThrownBy(() -> fixture.create("c", source(2), "")).hasMessageContaining("the limit model_bytes");
            assertThat(fixture.gauge("hoist_sessions")).isEqualTo(3);
            fixture.pass(2);
            fixture.create("c", source(2), "");
            Examples.assertMoments(fixture.ask("a", Examples.tick(1)).at("/outputs/x"), 0.5, 0.5);
        }
    }

    @Test
    void aDeletedModelsSeriesEndWithItsLastSession() {
        try (SessionFixture fixture = new SessionFixture(folder, Map.of())) {
            fixture.create("gone", WALK, "");
            fixture.catalog.delete("gone");
            fixture.ask("gone", Examples.tick(1));
            assertThat(ticksOf(fixture, "gone")).isEqualTo(1);
            fixture.perform(SessionOperation.DELETE, "gone", "").join();
            assertThat(fixture.metrics.scrape()).doesNotContain("gone");

            fixture.create("nile", WALK, "");
            fixture.ask("nile", Examples.tick(1));
            fixture.perform(SessionOperation.DELETE, "nile", "").join();
            fixture.catalog.delete("nile");
            fixture.catalog.reviewLabels();
            assertThat(ticksOf(fixture, "nile"))
                    .as("the bundled model has the name now")
                    .isEqualTo(1);
        }
    }

    @Test
    void aDeletedModelGivesUpItsLabelToAnotherThoughItsSessionGoesOn() {
        try (SessionFixture fixture = new SessionFixture(folder, Map.of())) {
            for (int i = 0; i < LABELS; i++) {
                fixture.create("m" + i, WALK, ",'durable':false");
            }
            fixture.create("late", WALK, "");
            fixture.ask("late", Examples.tick(1));
            assertThat(ticksOf(fixture, "(other)")).isEqualTo(1);

            fixture.catalog.delete("m0");
            fixture.ask("late", Examples.tick(1));
            fixture.ask("m0", Examples.tick(1));
            assertThat(ticksOf(fixture, "late")).isEqualTo(1);
            assertThat(ticksOf(fixture, "(other)")).isEqualTo(2);

            // As another node deletes it.
            fixture.store.deleteModel("m1");
            fixture.catalog.reviewLabels();
            fixture.perform(SessionOperation.CREATE, "river", "{'model':'nile'}")
                    .join();
            fixture.ask("river", Examples.json("{'inputs':{'flow':1000}}"));
            assertThat(ticksOf(fixture, "nile")).isEqualTo(1);
            assertThat(fixture.metrics.scrape().contains("\"m1\"")).isFalse();
        }
    }

    private static long ticksOf(SessionFixture fixture, String model) {
        return fixture.gauge("hoist_ticks_total{method=\"ssi\",model=\"" + model + "\"}");
    }
}
