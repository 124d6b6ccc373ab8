package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A damaged session is named and logged, can be put right, and leaves the others alone. */
class DamagedSessionsIT {
    private static final Map<String, String> SETTINGS = Map.of(
            "a-cut", "'{\"model\":'",
            "b-empty", "''",
            "c-array", "'[]'",
            "d-range", "json_set(settings, '$.resample_threshold', 7)",
            "e-entry", "json_remove(settings, '$.entry')",
            "f-bytes", "x'ff00fe'");

    @TempDir
    Path folder;

    static void change(Path folder, String update) throws SQLException {
        try (Connection db = DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("hoist-data/hoist.db"));
                Statement statement = db.createStatement()) {
            assertThat(statement.executeUpdate(update)).isEqualTo(1);
        }
    }

    @Test
    void theRestAreListedAndTheDamagedCanBeDeletedResetOrReplaced() throws SQLException {
        byte[] export;
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            String model = api.upload(WALK);
            SETTINGS.keySet().forEach(id -> api.create(model, "'id':'" + id + "'"));
            for (String id : List.of("snapshot", "snapshot-too", "sound")) {
                api.post(api.create(model, "'id':'" + id + "'") + "/ticks", Examples.tick(1))
                        .expect(200);
            }
            export = api.get("/v1/sessions/sound/snapshot").response().body();
            api.send("DELETE", "/v1/models/" + model).expect(204);
        }
        for (Map.Entry<String, String> bad : SETTINGS.entrySet()) {
            change(folder, "UPDATE sessions SET settings = " + bad.getValue() + " WHERE id = '" + bad.getKey() + "'");
        }
        for (String id : List.of("snapshot", "snapshot-too")) {
            change(
                    folder,
                    "UPDATE snapshots SET bytes = x'00' WHERE key = (SELECT key FROM sessions WHERE id = '" + id
                            + "')");
        }
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            JsonNode list = api.get("/v1/sessions").expect(200).json();
            assertThat(list.get("sessions").findValuesAsText("id"))
                    .containsExactly("snapshot", "snapshot-too", "sound");
            assertThat(list.get("damaged").findValuesAsText("id"))
                    .containsExactlyInAnyOrderElementsOf(SETTINGS.keySet());
            assertThat(api.get("/v1/sessions?limit=2").json().get("next").asText())
                    .isEqualTo("b-empty");

            for (String id : SETTINGS.keySet()) {
                String session = "/v1/sessions/" + id;
                assertThat(api.get(session).refused(503, "store_failed")).contains(id, "its settings are damaged");
                api.post(session + "/reset", "").refused(503, "store_failed");
                assertThat(server.err()).containsOnlyOnce("'" + id + "'");
            }
            api.put("/v1/sessions/a-cut/snapshot", export).expect(200);
            assertThat(api.step("/v1/sessions/a-cut")).isEqualTo(1);
            SETTINGS.keySet()
                    .forEach(id -> api.send("DELETE", "/v1/sessions/" + id).expect(204));
            assertThat(api.get("/v1/sessions").json().has("damaged")).isFalse();

            api.send("DELETE", "/v1/sessions/snapshot-too").expect(204);
            String session = "/v1/sessions/snapshot";
            assertThat(api.post(session + "/ticks", Examples.tick(1)).refused(503, "store_failed"))
                    .contains("'snapshot'");
            assertThat(api.post(session + "/reset", "")
                            .expect(200)
                            .json()
                            .get("epoch")
                            .asInt())
                    .isEqualTo(2);
            Examples.assertMoments(
                    api.post(session + "/ticks", Examples.tick(1)).json().at("/outputs/x"), 0.5, 0.5);
            Examples.assertMoments(
                    api.post("/v1/sessions/sound/ticks", Examples.tick(2))
                            .json()
                            .at("/outputs/x"),
                    1.4,
                    0.6);
        }
    }
}
