package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Examples;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SIGTERM leaves no ticks for the next build to replay, or says that it does. */
class CleanStopIT {
    private static final String LAGGING =
            "SELECT id FROM hoist.sessions s JOIN hoist.snapshots n USING (key) WHERE n.step < s.step";

    @TempDir
    Path folder;

    @Test
    void aServerSavesWhatACrashLeftTooAndNamesWhatItCannotSave() throws SQLException {
        String damaged;
        try (Jar crashed = Jar.serve(folder, Map.of())) {
            sessionAtStepFive(crashed.api());
            damaged = sessionAtStepFive(crashed.api());
        }
        String url = "jdbc:sqlite:" + folder.resolve("hoist-data/hoist.db");
        try (Connection db = DriverManager.getConnection(url);
                PreparedStatement damage = db.prepareStatement(
                        "UPDATE snapshots SET bytes = x'00' WHERE key = (SELECT key FROM sessions WHERE id = ?)")) {
            damage.setString(1, damaged);
            damage.executeUpdate();
        }
        try (Jar server = Jar.serve(folder, Map.of())) {
            sessionAtStepFive(server.api());
            server.process().destroy();
            assertThat(server.finish().err()).hasLineCount(3).contains("SEVERE", "WARNING", "1 failed", damaged);
        }
        try (Connection db = DriverManager.getConnection(url);
                Statement query = db.createStatement();
                ResultSet lagging = query.executeQuery(LAGGING.replace("hoist.", ""))) {
            assertThat(lagging.next()).isTrue();
            assertThat(lagging.getString(1)).isEqualTo(damaged);
            assertThat(lagging.next()).isFalse();
        }
    }

    @Test
    void aNodeSavesItsOwnSessionsBeforeItLeaves() {
        try (ScratchDatabase database = new ScratchDatabase();
                Fleet fleet = new Fleet(folder, database.url())) {
            fleet.start(0, 1);
            for (int i = 0; i < 12; i++) {
                String session = fleet.node(0).create("nile", "'id':'s" + i + "'");
                fleet.node(0)
                        .post(session + "/ticks", "{'inputs':{'flow':1000}}")
                        .expect(200);
            }
            int leaving = fleet.busiest();
            int staying = (int) fleet.node(1 - leaving).metric("hoist_live_sessions");
            fleet.stop(leaving);
            assertThat(database.run(LAGGING)).hasSize(staying);
            fleet.stop(1 - leaving);
            assertThat(database.run(LAGGING)).isEmpty();
            assertThat(fleet.logs()).doesNotContain("last snapshot");
        }
    }

    private static String sessionAtStepFive(Api api) {
        String session = api.session(WALK);
        api.post(session + "/ticks", Examples.steps(1, 5)).expect(200);
        return Api.id(session);
    }
}
