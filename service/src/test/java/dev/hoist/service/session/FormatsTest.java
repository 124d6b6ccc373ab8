package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What each released format stored must open in every later release, so these fixtures are never made again. Each holds
 * the random walk with unit variances, in its second epoch, after the readings 1 and 2.
 */
class FormatsTest {
    private static final Path FIXTURES = Path.of("src/test/resources/formats");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = "store-1.db")
    void aDataFolderOpens(String fixture) throws IOException {
        Files.copy(FIXTURES.resolve(fixture), folder.resolve("hoist.db"));
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            assertIsWhole(server);
        }
    }

    /** Only a large snapshot is written to a file, but the format allows any, which keeps this fixture small. */
    @Test
    void aDataFolderWithASnapshotInAFileOpens() throws IOException {
        Path fixture = FIXTURES.resolve("store-2");
        try (Stream<Path> files = Files.walk(fixture)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, folder.resolve(fixture.relativize(file)));
            }
        }
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            assertIsWhole(server);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = "postgres-1.sql")
    void aDatabaseOpens(String fixture) throws IOException {
        try (ScratchDatabase database = new ScratchDatabase()) {
            database.run(Files.readString(FIXTURES.resolve(fixture)));
            try (SessionFixture server = new SessionFixture(database)) {
                assertIsWhole(server);
            }
        }
    }

    private static void assertIsWhole(SessionFixture server) {
        assertThat(server.store.modelSource("walk").orElseThrow()).contains("let proba walk");
        Examples.assertMoments(
                server.ask("kept", Examples.json("{'inputs':{'y':1},'step':1}")).at("/outputs/x"), 0.5, 0.5);
        assertCarriesOn(server);
    }

    @ParameterizedTest
    @ValueSource(strings = "export-1.snapshot")
    void anExportOpens(String fixture) throws IOException {
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            server.sessions
                    .perform(SessionOperation.RESTORE, "kept", Files.readAllBytes(FIXTURES.resolve(fixture)))
                    .join();
            assertCarriesOn(server);
        }
    }

    /** Its header has the total -10, where its filter has the walk's own. The third reading is N(1.4, 2.6). */
    @Test
    void anExportWithAnAnsweredTotalOpensAndGoesOnFromIt() throws IOException {
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            server.sessions
                    .perform(
                            SessionOperation.RESTORE,
                            "kept",
                            Files.readAllBytes(FIXTURES.resolve("export-1-total.snapshot")))
                    .join();
            assertThat(server.total("kept")).isEqualTo(-10);
            server.ask("kept", Examples.tick(3));
            assertThat(server.total("kept"))
                    .isCloseTo(-10 - 0.5 * (Math.log(2 * Math.PI * 2.6) + 1.6 * 1.6 / 2.6), within(1e-12));
        }
    }

    @Test
    void anExportHasTheHeaderThatTheFirstReleaseWrote() throws IOException {
        byte[] released = Files.readAllBytes(FIXTURES.resolve("export-1.snapshot"));
        try (SessionFixture server = new SessionFixture(folder, Map.of())) {
            server.sessions.perform(SessionOperation.RESTORE, "kept", released).join();
            // A restore takes the parameters from the engine's snapshot, which holds a float as a float.
            assertThat(header(server.export("kept")))
                    .isEqualTo(header(released)
                            .replace("{\"r\":1}", "{\"r\":1.0}")
                            .replace("\"require_exact", "\"predictions\":false,\"require_exact")
                            .replace("\"ssi\",", "\"ssi\",\"fallback\":\"draw\","));
        }
    }

    private static String header(byte[] export) {
        ByteBuffer bytes = ByteBuffer.wrap(export);
        return "version " + bytes.getInt(8) + new String(export, 16, bytes.getInt(12), UTF_8);
    }

    private static void assertCarriesOn(SessionFixture server) {
        JsonNode session = server.describe("kept");
        assertThat(session.get("seed").asInt()).isEqualTo(9);
        assertThat(session.get("fallback").asText()).isEqualTo("draw");
        assertThat(session.get("predictions").toString()).isEqualTo("false");
        assertThat(session.at("/last/tag").asText()).isEqualTo("second");
        assertThat(session.get("total_log_likelihood").doubleValue())
                .isCloseTo(-1.515512123 - 1.827083899, within(1e-8));
        JsonNode x = server.ask("kept", Examples.json("{'inputs':{'y':3},'step':3,'epoch':2}"))
                .at("/outputs/x");
        Examples.assertMoments(x, 31.0 / 13, 8.0 / 13);
        assertThat(x.at("/quantiles/0").doubleValue()).isCloseTo(31.0 / 13, within(1e-6));
        server.sessions.perform(SessionOperation.RESET, "kept", new byte[0]).join();
        assertThat(server.describe("kept").get("fallback").asText()).isEqualTo("draw");
    }
}
