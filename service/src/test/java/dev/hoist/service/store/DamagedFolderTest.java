package dev.hoist.service.store;

import static dev.hoist.service.store.StoreContract.append;
import static dev.hoist.service.store.StoreContract.large;
import static dev.hoist.service.store.StoreContract.session;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Warnings;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A data folder whose files are cut, lost or overwritten is refused untouched, or served as far as it is whole. */
class DamagedFolderTest {
    private static final Metrics METRICS = new Metrics();
    private static final int PAGE = 4096;

    @TempDir
    Path folder;

    @TempDir
    Path killed;

    private Path file;

    /** The folder is left as by a clean stop, and its copy as by a kill, with the ticks only in the log. */
    @BeforeEach
    void fill() throws IOException {
        file = SqliteStore.fileIn(folder);
        try (Store store = open(folder)) {
            store.put(session("a", 1, SessionHead.NEVER), Optional.empty());
            store.put(session("b", 2, SessionHead.NEVER), Optional.empty());
            store.append(append(1, 1, 0, 3, null)).join();
            store.append(append(2, 1, 0, 3, null)).join();
            for (String name : List.of("hoist.db", "hoist.db-wal", "hoist.db-shm")) {
                Files.copy(folder.resolve(name), killed.resolve(name));
            }
        }
    }

    private static Store open(Path folder) {
        return SqliteStore.open(folder, false, METRICS);
    }

    private static void assertRefusedUntouched(Path folder, String words) throws IOException {
        Map<Path, String> before = contents(folder);
        assertThatThrownBy(() -> open(folder))
                .isInstanceOf(Refusal.class)
                .hasMessageContainingAll("hoist.db", words, "backup");
        assertThat(contents(folder)).isEqualTo(before);
    }

    private static Map<Path, String> contents(Path folder) throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path each : files.filter(path -> Files.isRegularFile(path) && !path.endsWith("lock"))
                    .toList()) {
                contents.put(each, HexFormat.of().formatHex(Files.readAllBytes(each)));
            }
        }
        return contents;
    }

    private static void cut(Path file, long length) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.setLength(length);
        }
    }

    private static void overwrite(Path file, long offset, int length) throws IOException {
        byte[] junk = new byte[length];
        Arrays.fill(junk, (byte) 0xA5);
        try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
            out.seek(offset);
            out.write(junk);
        }
    }

    @Test
    void aFileCutAnywhereIsRefused() throws IOException {
        for (long length = Files.size(file) - 1; length > 0; length -= length > 200 ? PAGE / 2 - 1 : 50) {
            cut(file, length);
            assertRefusedUntouched(folder, "cut short");
        }
        cut(file, 0);
        assertRefusedUntouched(folder, "is empty");
    }

    @Test
    void aLogOutlivesItsEmptiedOrMissingDatabase() throws IOException {
        byte[] whole = Files.readAllBytes(SqliteStore.fileIn(killed));
        cut(SqliteStore.fileIn(killed), 0);
        assertRefusedUntouched(killed, "is empty");
        Files.delete(SqliteStore.fileIn(killed));
        assertRefusedUntouched(killed, "is missing");
        Files.write(SqliteStore.fileIn(killed), whole);
        try (Store store = open(killed)) {
            assertThat(store.list("", 9)).map(SessionHead::step).containsExactly(3L, 3L);
            assertThat(store.trouble()).isNull();
        }
    }

    @Test
    void aDatabaseMissingBesideItsSnapshotsIsRefused() throws IOException {
        try (Store store = open(folder)) {
            store.append(append(1, 1, 3, 0, large(3))).join();
        }
        Files.delete(file);
        assertRefusedUntouched(folder, "is missing");
    }

    @Test
    void aDamagedHeaderIsRefused() throws IOException {
        overwrite(file, 0, 16);
        assertRefusedUntouched(folder, "header is damaged");
        overwrite(killed.resolve("hoist.db-wal"), 12, 4);
        assertRefusedUntouched(killed, "may hold answered ticks");
    }

    @Test
    void commitsThatTheLogHasLostAreLogged() throws IOException {
        Path log = killed.resolve("hoist.db-wal");
        cut(log, Files.size(log) - 1);
        try (Warnings warnings = new Warnings();
                Store store = open(killed)) {
            assertThat(warnings.take()).singleElement().asString().contains("lost its latest commits");
            assertThat(store.list("", 9)).map(SessionHead::step).containsExactly(3L, 0L);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 50, PAGE, 3 * PAGE})
    void aFirstStartThatWasKilledStartsAgain(int written, @TempDir Path fresh) throws IOException {
        Files.createFile(fresh.resolve("lock"));
        Files.write(fresh.resolve("hoist.db.new"), Arrays.copyOf(Files.readAllBytes(file), written));
        Files.write(fresh.resolve("hoist.db.new-journal"), new byte[written]);
        try (Store store = open(fresh)) {
            store.put(session("a", 1, 0), Optional.empty());
            assertThat(store.sessionCount()).isEqualTo(1);
        }
        assertThat(contents(fresh)).containsOnlyKeys(SqliteStore.fileIn(fresh));
    }

    /** Hoist 0.1.0 turned the log on first, so until a checkpoint its file has one blank page. */
    @Test
    void aYoungFolderOfTheFirstReleaseOpensAfterAKill(@TempDir Path young, @TempDir Path copy)
            throws IOException, SQLException {
        try (Sql sql = Sql.creating(SqliteStore.fileIn(young))) {
            sql.query("PRAGMA journal_mode = WAL", row -> row.getString(1));
            Schema.create(sql);
            sql.update("INSERT INTO models VALUES ('m', 'text')");
            for (String name : List.of("hoist.db", "hoist.db-wal")) {
                Files.copy(young.resolve(name), copy.resolve(name));
            }
        }
        assertThat(SqliteStore.fileIn(copy)).hasSize(PAGE);
        try (Store store = open(copy)) {
            assertThat(store.modelSource("m")).contains("text");
        }
    }

    @Test
    void anyDamagedPageIsFoundWithoutARequestAndLogged() throws IOException {
        byte[] whole = Files.readAllBytes(file);
        for (int offset = PAGE; offset < whole.length; offset += PAGE) {
            Files.write(file, whole);
            overwrite(file, offset, PAGE);
            try (Warnings warnings = new Warnings();
                    Store store = open(folder)) {
                Eventually.holds("the damage at " + offset + " is found", () -> store.trouble() != null);
                assertThat(store.trouble()).contains("hoist.db is damaged");
                Eventually.holds("it is logged", () -> warnings.seen().contains(store.trouble()));
                assertThat(store.expired(0, 9)).isEmpty();
            }
        }
    }

    @Test
    void aDamagedPageStopsOnlyTheSessionOnItWhichCanBeReplaced() throws IOException {
        byte[] marked = new byte[5 * PAGE];
        Arrays.fill(marked, (byte) 'Q');
        try (Store store = open(folder)) {
            store.append(append(1, 1, 3, 0, new Snapshot(3, marked))).join();
        }
        String text = new String(Files.readAllBytes(file), ISO_8859_1);
        overwrite(file, text.indexOf("Q".repeat(PAGE - 4)) / PAGE * (long) PAGE, PAGE);
        try (Store store = open(folder)) {
            assertThatThrownBy(() -> store.load("a")).hasMessageContainingAll("'a'", "damaged");
            var failing = store.append(append(1, 1, 3, 1, new Snapshot(4, new byte[1])));
            store.append(append(2, 1, 3, 1, null)).join();
            assertThatThrownBy(failing::join).hasMessageContainingAll("'a'", "damaged");
            assertThat(store.load("b").orElseThrow().ticks()).hasSize(4);

            store.put(session("a", 3, 0), store.head("a"));
            store.append(append(3, 1, 0, 1, null)).join();
            assertThat(store.load("a").orElseThrow().ticks()).hasSize(1);
            assertThat(store.trouble()).contains("damaged");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"emptied", "removed"})
    void aFileLostWhileTheStoreIsOpenStopsItsCommits(String how) throws IOException {
        try (Store store = open(folder)) {
            if (how.equals("emptied")) {
                cut(file, 0);
            } else {
                Files.delete(file);
            }
            Eventually.holds("the loss is noticed", () -> !store.healthy());
            Eventually.holds(
                    "it is named", () -> String.valueOf(store.trouble()).contains(how));
            assertThatThrownBy(() -> store.append(append(1, 1, 3, 1, null)).join())
                    .hasMessageContaining(how);
        }
    }
}
