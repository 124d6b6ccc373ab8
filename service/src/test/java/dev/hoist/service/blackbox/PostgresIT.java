package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.postgres.LocalPostgres;
import dev.hoist.service.postgres.ScratchDatabase;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One server on PostgreSQL, and the way there from a data folder. */
class PostgresIT {
    @TempDir
    Path folder;

    @Test
    void aDataFolderMovesInAndItsSessionsGoOnToTheBit() throws IOException {
        try (ScratchDatabase database = new ScratchDatabase()) {
            Path classes = folder.resolve("classes.txt");
            String path;
            String unbroken;
            try (Jar server = new Jar(
                    folder, Map.of("HOIST_PORT", "0"), List.of("-Xlog:class+load:file=" + classes), List.of("serve"))) {
                Api api = server.api();
                api.put("/v1/models/mine", Examples.DRAWN_VOLATILITY.getBytes(UTF_8))
                        .expect(201);
                path = api.create("mine", "'seed':3", "'particles':40");
                String twin = api.create("mine", "'seed':3", "'particles':40");
                for (String each : List.of(path, twin)) {
                    api.post(each + "/ticks", Examples.steps(1, 1200)).expect(200);
                }
                unbroken = api.post(twin + "/ticks", Examples.steps(201, 1300)).text();
                assertThat(Jar.run(folder, "migrate", "--store", database.url()).err())
                        .contains("another Hoist server");
            }
            assertThat(Files.readString(classes)).contains("SqliteStore").doesNotContain("com.hazelcast");

            Jar.Result moved = Jar.run(folder, "migrate", "--data", "hoist-data", "--store", database.url());
            assertThat(moved.status()).as(moved.err()).isZero();
            assertThat(moved.err()).contains("models 1, sessions 2");
            try (Jar server = Jar.serve(folder, Map.of(), "--store", database.url(), "--data", "unused")) {
                Api api = server.api();
                assertThat(api.post(path + "/ticks", Examples.steps(201, 1300)).text())
                        .isEqualTo(unbroken)
                        .doesNotContain("error");
                api.create("mine");
            }
            assertThat(folder.resolve("unused")).doesNotExist();
        }
    }

    @Test
    void whatStandsInTheWayIsNamedWithoutThePassword() throws IOException {
        try (LocalPostgres database = new LocalPostgres()) {
            String bare = database.url().replaceFirst(":[^:]+@", "@");
            Jar.Result wrong = Jar.serve(folder, Map.of("HOIST_STORE_PASSWORD", "guess"), "--store", bare)
                    .finish();
            assertThat(wrong.status()).isEqualTo(1);
            assertThat(wrong.err())
                    .contains(bare, "HOIST_STORE_PASSWORD")
                    .doesNotContain("guess")
                    .hasLineCount(1);

            try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                for (String flag : List.of("--cluster-port", "--cluster-bus-port")) {
                    String port = String.valueOf(taken.getLocalPort());
                    Jar.Result busy = Jar.serve(
                                    folder,
                                    Map.of(),
                                    "--store",
                                    database.url(),
                                    "--cluster",
                                    "127.0.0.1:" + port,
                                    flag,
                                    port)
                            .finish();
                    assertThat(busy.status()).isEqualTo(1);
                    assertThat(busy.err()).contains(flag).hasLineCount(1);
                }
            }
            assertThat(Jar.run(folder, "migrate", "--data", "nowhere", "--store", bare)
                            .err())
                    .contains("not a data folder");

            database.crash();
            assertThat(Jar.serve(folder, Map.of(), "--store", database.url())
                            .finish()
                            .err())
                    .contains(bare + " cannot be opened", "refused")
                    .hasLineCount(1);
        }
    }
}
