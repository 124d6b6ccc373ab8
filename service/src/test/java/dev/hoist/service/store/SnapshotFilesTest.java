package dev.hoist.service.store;

import static dev.hoist.service.store.StoreContract.append;
import static dev.hoist.service.store.StoreContract.large;
import static dev.hoist.service.store.StoreContract.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.support.Eventually;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A data folder keeps each large snapshot in a file, so that SQLite's one writer never spends time on it. */
class SnapshotFilesTest {
    private static final Metrics METRICS = new Metrics();

    @TempDir
    Path folder;

    private Store store;

    @BeforeEach
    void open() {
        store = SqliteStore.open(folder, false, METRICS);
        if (store.head("a").isEmpty()) {
            store.put(session("a", 1, 0), Optional.empty());
        }
    }

    @AfterEach
    void close() {
        store.close();
    }

    private File[] files() {
        return folder.resolve("snapshots").toFile().listFiles();
    }

    private long number(String query) throws SQLException {
        try (Sql sql = new Sql(SqliteStore.fileIn(folder), false)) {
            return sql.number(query);
        }
    }

    @Test
    void itsBytesPassByTheDatabaseWhoseVersionRisesOnlyThen() throws IOException, SQLException {
        store.append(append(1, 1, 0, 1, new Snapshot(1, new byte[100]))).join();
        assertThat(number("PRAGMA user_version")).isEqualTo(1);
        store.append(append(1, 1, 1, 1, large(2))).join();
        assertThat(number("PRAGMA user_version")).isEqualTo(2);
        assertThat(files()).singleElement().satisfies(file -> assertThat(file).hasBinaryContent(large(2).bytes()));
        assertThat(Files.size(SqliteStore.fileIn(folder)) + Files.size(folder.resolve("hoist.db-wal")))
                .isLessThan(Snapshot.LARGE_BYTES / 2);
    }

    @Test
    void aFileGoesWithWhateverDropsItsSnapshot() {
        store.append(append(1, 1, 0, 1, large(1))).join();
        store.append(append(1, 1, 1, 1, large(2))).join();
        assertThatThrownBy(() -> store.append(append(1, 1, 1, 2, large(3))).join())
                .hasMessageContaining("changed elsewhere");
        Eventually.holds("one file is left", () -> files().length == 1);
        assertThat(files()[0]).hasBinaryContent(large(2).bytes());

        store.append(append(1, 1, 2, 1, new Snapshot(3, new byte[1]))).join();
        Eventually.holds("a small snapshot has replaced it", () -> files().length == 0);
        store.append(append(1, 1, 3, 1, large(4))).join();
        store.put(session("a", 2, 0), store.head("a"));
        Eventually.holds("a reset has dropped it", () -> files().length == 0);
        store.append(append(2, 1, 0, 1, large(1))).join();
        store.delete(store.head("a").orElseThrow());
        Eventually.holds("a delete has dropped it", () -> files().length == 0);
    }

    @Test
    void aFileThatACrashLeftIsRemovedAndNoOther() throws IOException {
        store.append(append(1, 1, 0, 1, large(1))).join();
        close();
        Path leftover = Files.createFile(folder.resolve("snapshots/0000000000000001-00000000000000ff"));
        Path foreign = Files.createFile(folder.resolve("snapshots/notes.txt"));
        open();
        store.put(session("b", 2, 0), Optional.empty());
        store.append(append(2, 1, 0, 1, large(1))).join();
        close();
        open();
        assertThat(leftover).doesNotExist();
        assertThat(foreign).exists();
        assertThat(store.load("a").orElseThrow().snapshot().bytes()).isEqualTo(large(1).bytes());
    }

    @Test
    void aLostFileIsNamedAndItsSessionCanBeReplaced() throws IOException {
        store.append(append(1, 1, 0, 1, large(1))).join();
        Path lost = files()[0].toPath();
        Files.delete(lost);
        assertThatThrownBy(() -> store.load("a")).hasMessageContainingAll("'a'", lost.toString());
        store.put(session("a", 2, 0), store.head("a"));
        assertThat(store.load("a")).isPresent();
    }

    @Test
    void aFileThatCannotBeWrittenFailsOnlyItsCommit() throws IOException {
        Files.createFile(folder.resolve("snapshots"));
        assertThatThrownBy(() -> store.append(append(1, 1, 0, 1, large(1))).join())
                .hasMessageContaining("could not be written");
        store.append(append(1, 1, 0, 1, null)).join();
    }
}
