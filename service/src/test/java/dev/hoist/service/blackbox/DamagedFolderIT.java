package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator sees of a damaged {@code hoist.db}. DamagedFolderTest has the many kinds of damage. */
class DamagedFolderIT {
    private static final int PAGE = 4096;

    @TempDir
    Path folder;

    @Test
    void anEmptyFileIsRefusedAndADamagedPageShowsInReadiness() throws IOException, SQLException {
        Path file = folder.resolve("hoist-data/hoist.db");
        String session;
        try (Jar server = Jar.serve(folder, Map.of())) {
            session = server.api().session(Examples.WALK);
            server.process().destroy();
            server.finish();
        }
        int page = pageOfModels(file);
        byte[] bytes = Files.readAllBytes(file);

        Files.write(file, new byte[0]);
        Jar.Result refused = Jar.serve(folder, Map.of()).finish();
        assertThat(refused.status()).isEqualTo(1);
        assertThat(refused.err()).contains("hoist.db is empty", "backup").hasLineCount(1);
        assertThat(file).isEmptyFile();

        Arrays.fill(bytes, (page - 1) * PAGE, page * PAGE, (byte) 0);
        Files.write(file, bytes);
        try (Jar server = Jar.serve(folder, Map.of())) {
            Api api = server.api();
            Eventually.holds("it is logged", () -> server.err().contains("hoist.db is damaged"));
            assertThat(api.get("/readyz").refused(503, "store_failed")).contains("hoist.db is damaged");
            api.get("/healthz").expect(200);
            Examples.assertMoments(
                    api.post(session + "/ticks", Examples.tick(1))
                            .expect(200)
                            .json()
                            .at("/outputs/x"),
                    0.5,
                    0.5);
        }
    }

    private static int pageOfModels(Path file) throws SQLException {
        try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT rootpage FROM sqlite_schema WHERE name = 'models'")) {
            return row.getInt(1);
        }
    }
}
