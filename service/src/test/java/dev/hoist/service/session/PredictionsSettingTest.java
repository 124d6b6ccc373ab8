package dev.hoist.service.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The walk predicts the readings 1, 2 and 3 as N(0, 2), N(0.5, 2.5) and N(1.4, 2.6). */
class PredictionsSettingTest {
    @TempDir
    Path folder;

    private static void assertPredicts(SessionFixture server, String id, double reading, double mean, double variance) {
        JsonNode predicted = server.ask(id, Examples.tick(reading)).at("/predicted/y");
        Examples.assertMoments(predicted, mean, variance);
        assertThat(predicted.get("z").doubleValue()).isCloseTo((reading - mean) / Math.sqrt(variance), within(1e-12));
    }

    @Test
    void itOutlastsARestartAnExportAndAReset() {
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            server.create("plain", Examples.WALK, "");
            assertThat(server.ask("plain", Examples.tick(1)).has("predicted")).isFalse();
            server.create("kept", Examples.WALK, ",'predictions':true");
            assertPredicts(server, "kept", 1, 0, 2);
        }
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            assertThat(server.describe("kept").get("predictions").asBoolean()).isTrue();
            assertPredicts(server, "kept", 2, 0.5, 2.5);
            server.sessions
                    .perform(SessionOperation.RESTORE, "copy", server.export("kept"))
                    .join();
            Examples.assertMoments(server.describe("copy").at("/last/predicted/y"), 0.5, 2.5);
            assertPredicts(server, "copy", 3, 1.4, 2.6);
            server.perform(SessionOperation.RESET, "copy", "").join();
            assertPredicts(server, "copy", 1, 0, 2);
        }
    }
}
