package dev.hoist.service.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.support.Warnings;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link Store} must do. */
public abstract class StoreContract {
    protected Store store;

    /** Opens the test's store, with whatever was committed to it before. */
    protected abstract Store open();

    @BeforeEach
    void openStore() {
        store = open();
    }

    @AfterEach
    void closeStore() {
        // There is none if the test was skipped.
        if (store != null) {
            store.close();
            discard();
        }
    }

    /** Runs a statement behind the store's back. It names a table as "hoist.name". */
    protected abstract void tamper(String statement);

    /** Removes what {@link #open} made. */
    protected void discard() {}

    public static StoredSession session(String id, long key, long expiresMillis) {
        return new StoredSession(
                new SessionHead(id, key, "{}", 1, 0, 0, expiresMillis),
                "source",
                new Snapshot(0, new byte[] {1}),
                List.of());
    }

    protected void create(String id, long key) {
        store.put(session(id, key, SessionHead.NEVER), Optional.empty());
    }

    public static Append append(long key, long epoch, int fromStep, int count, @Nullable Snapshot snapshot) {
        List<StoredTick> ticks = IntStream.rangeClosed(fromStep + 1, fromStep + count)
                .mapToObj(step -> new StoredTick(
                        step,
                        ("in" + step).getBytes(UTF_8),
                        new byte[0],
                        ("out" + step).repeat(20).getBytes(UTF_8)))
                .toList();
        return new Append(key, epoch, fromStep, ticks, -0.5 * (fromStep + count), SessionHead.NEVER, snapshot);
    }

    /** Its bytes depend on the step, and their number is no multiple of a piece that is written at once. */
    public static Snapshot large(long step) {
        byte[] bytes = new byte[2 * Snapshot.LARGE_BYTES + 3];
        new Random(step).nextBytes(bytes);
        return new Snapshot(step, bytes);
    }

    @Test
    void aLargeSnapshotComesBackWhole() {
        StoredSession plain = session("a", 1, 0);
        store.put(new StoredSession(plain.head(), plain.source(), large(0), List.of()), Optional.empty());
        assertThat(store.load("a").orElseThrow().snapshot().bytes()).isEqualTo(large(0).bytes());
        CompletableFuture<?> underWay = store.append(append(1, 1, 0, 2, large(2)));
        store.close();
        underWay.join();
        store = open();
        assertThat(store.load("a").orElseThrow().snapshot().bytes()).isEqualTo(large(2).bytes());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DELETE FROM hoist.snapshots WHERE key = 1",
                "UPDATE hoist.ticks SET packed = substr(packed, 2) WHERE key = 1",
                "UPDATE hoist.ticks SET packed = substr(packed, 1, 0) WHERE key = 1",
                "UPDATE hoist.ticks SET first_step = 2 WHERE key = 1"
            })
    void aDamagedRowIsLoggedOnceByNameAndItsSessionCanBeReplaced(String damage) {
        create("a", 1);
        create("b", 2);
        store.append(append(1, 1, 0, 3, null)).join();
        tamper(damage);
        try (Warnings warnings = new Warnings()) {
            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> store.load("a"))
                        .isInstanceOf(Refusal.class)
                        .hasMessageContaining("'a'");
            }
            assertThat(warnings.take()).singleElement().asString().contains("'a' cannot be loaded");
        }
        assertThat(store.load("b")).isPresent();
        assertThat(store.trouble()).isNull();
        assertThat(store.source("a")).contains("source");
        store.put(session("a", 3, 0), store.head("a"));
        assertThat(store.load("a")).isPresent();
    }

    @Test
    void aChangedSourceIsNotRunAndDoesNotPassToANewSession() {
        create("a", 1);
        tamper("UPDATE hoist.sources SET source = 'sourcf'");
        assertThatThrownBy(() -> store.load("a")).hasMessageContainingAll("'a'", "source is damaged");
        assertThatThrownBy(() -> store.source("a")).hasMessageContainingAll("'a'", "source is damaged");
        create("b", 2);
        assertThat(store.source("b")).contains("source");
    }

    @Test
    void aRowInTheWayOfATickFailsOnlyItsSession() {
        IntStream.range(0, 20).forEach(key -> create("s" + key, key));
        tamper("INSERT INTO hoist.ticks VALUES (7, 1, 1, 'stray')");
        List<CompletableFuture<?>> appends = IntStream.range(0, 20)
                .<CompletableFuture<?>>mapToObj(key -> store.append(append(key, 1, 0, 1, null)))
                .toList();
        assertThatThrownBy(appends.get(7)::join).hasMessageContaining("'s7' cannot be written");
        assertThat(appends)
                .filteredOn(
                        append -> append.handle((done, error) -> error == null).join())
                .hasSize(19);
        assertThat(store.healthy()).isTrue();
    }

    @Test
    void aCopyOfAFolderLeavesOutOnlyWhatIsDamagedAndSaysSo(@TempDir Path folder) throws SQLException {
        try (Metrics metrics = new Metrics();
                Store from = SqliteStore.open(folder, false, metrics);
                Sql sql = new Sql(SqliteStore.fileIn(folder), false)) {
            IntStream.range(0, 30).forEach(key -> from.put(session("s" + key, key, 77), Optional.empty()));
            sql.update("DELETE FROM snapshots WHERE key IN (0, 5)");
            assertThatThrownBy(() -> new Migration(from, store).run(() -> {}))
                    .hasMessageContainingAll("2 could not", "'s0'");
            assertThat(store.sessionCount()).isEqualTo(28);
        }
    }

    @Test
    void whatIsCommittedIsThereAfterReopening() {
        store.putModel("m'; --", "é");
        create("a", 1);
        store.append(append(1, 1, 0, 3, null)).join();
        store.append(append(1, 1, 3, 2, new Snapshot(4, new byte[] {4}))).join();
        store.close();
        store = open();
        assertThat(store.modelSource("m'; --")).contains("é");
        StoredSession loaded = store.load("a").orElseThrow();
        assertThat(loaded.head()).isEqualTo(new SessionHead("a", 1, "{}", 1, 5, -2.5, SessionHead.NEVER));
        assertThat(loaded.snapshot().bytes()).containsExactly(4);
        assertThat(loaded.ticks()).map(tick -> new String(tick.inputs(), UTF_8)).endsWith("in4", "in5");
        assertThat(store.sessionCount()).isEqualTo(1);
    }

    @Test
    void anAppendNeedsTheKeyTheEpochAndTheStepAndFailsAlone() {
        create("a", 1);
        List<CompletableFuture<?>> appends = Stream.of(
                        append(1, 1, 0, 1, null),
                        append(1, 1, 0, 1, null),
                        append(1, 2, 1, 1, null),
                        append(2, 1, 1, 1, null),
                        append(1, 1, 1, 1, null))
                .<CompletableFuture<?>>map(store::append)
                .toList();
        assertThat(appends)
                .map(append -> append.handle((done, error) -> error == null).join())
                .containsExactly(true, false, false, false, true);
        assertThat(store.head("a").orElseThrow().step()).isEqualTo(2);
        assertThat(store.healthy()).isTrue();
    }

    @Test
    void anIdIsTakenReplacedOrDeletedOnlyByWhoeverKnowsItsKeyAndStep() {
        create("a", 1);
        store.append(append(1, 1, 0, 3, null)).join();
        assertThatThrownBy(() -> create("a", 2)).isInstanceOf(Refusal.class);
        SessionHead atStepZero = session("a", 1, 0).head();
        for (SessionHead stale : List.of(atStepZero, new SessionHead("a", 9, "{}", 1, 3, 0, 0))) {
            assertThatThrownBy(() -> store.put(session("a", 2, 0), Optional.of(stale)))
                    .isInstanceOf(Refusal.class);
            assertThatThrownBy(() -> store.delete(stale)).isInstanceOf(Refusal.class);
        }
        assertThat(store.load("a").orElseThrow().ticks()).hasSize(3);
        store.put(session("a", 2, 0), store.head("a"));
        assertThat(store.load("a").orElseThrow().ticks()).isEmpty();
        assertThat(store.ticksAround(1, 2)).isEmpty();
        assertThat(store.sessionCount()).isEqualTo(1);
    }

    @Test
    void deletingOneSessionLeavesAnotherOfTheSameSource() {
        create("a", 1);
        create("b", 2);
        store.delete(store.head("a").orElseThrow());
        assertThat(store.load("a")).isEmpty();
        assertThat(store.load("b").orElseThrow().source()).isEqualTo("source");
        assertThat(store.sessionCount()).isEqualTo(1);
    }

    @Test
    void aSnapshotTrimsAllButTheResendWindow() {
        create("a", 1);
        for (int step = 0; step < 1500; step += 100) {
            store.append(append(1, 1, step, 100, null)).join();
        }
        store.append(append(1, 1, 1500, 0, new Snapshot(1500, new byte[1]))).join();
        assertThat(store.ticksAround(1, 500)).isEmpty();
        assertThat(store.ticksAround(1, 501)).map(StoredTick::step).contains(501L);
        assertThat(store.load("a").orElseThrow().ticks()).map(StoredTick::step).endsWith(1500L);
    }

    @Test
    void sessionsAreListedByIdAndFoundByExpiry() {
        store.put(session("c", 1, 100), Optional.empty());
        store.put(session("a", 2, 200), Optional.empty());
        create("B", 3);
        assertThat(store.list("", 2)).map(SessionHead::id).containsExactly("B", "a");
        assertThat(store.list("a", 2)).map(SessionHead::id).containsExactly("c");
        assertThat(store.expired(199, 10)).containsExactly("c");
    }

    @Test
    void lagsAreListedByKey() {
        create("a", 7);
        create("b", Long.MIN_VALUE);
        create("c", 3);
        store.append(append(7, 1, 0, 5, new Snapshot(2, new byte[1]))).join();
        store.append(append(3, 1, 0, 4, new Snapshot(4, new byte[1]))).join();
        assertThat(store.snapshotLags(Long.MIN_VALUE, 2))
                .containsExactly(new SnapshotLag("b", Long.MIN_VALUE, 0), new SnapshotLag("c", 3, 0));
        assertThat(store.snapshotLags(4, 2)).containsExactly(new SnapshotLag("a", 7, 3));
    }

    @Test
    void anEmptyAppendTestsTheCondition() {
        create("a", 1);
        store.append(append(1, 1, 0, 2, null)).join();
        store.append(append(1, 1, 2, 0, null)).join();
        assertThatThrownBy(() -> store.append(append(1, 1, 1, 0, null)).join())
                .hasMessageContaining("changed elsewhere");
        assertThat(store.load("a").orElseThrow().ticks()).map(StoredTick::step).containsExactly(1L, 2L);
    }

    @Test
    void anyTextIsKeptOrSoughtAsItIs() {
        String odd = "a\0'\\ \uD83D\uDE00";
        store.putModel("m", "old");
        store.putModel("m", odd);
        StoredSession plain = session("a", 1, 0);
        store.put(new StoredSession(plain.head(), odd, plain.snapshot(), List.of()), Optional.empty());
        create("b", 2);
        assertThat(store.modelSource("m")).contains(odd);
        assertThat(store.load("a").orElseThrow().source()).isEqualTo(odd);
        assertThat(store.head(odd)).isEmpty();
        assertThat(store.load(odd)).isEmpty();
        assertThat(store.deleteModel(odd)).isFalse();
        assertThat(store.list(odd, 9)).map(SessionHead::id).containsExactly("b");
        assertThat(store.modelNames()).containsExactly("m");
        assertThat(store.deleteModel("m")).isTrue();
    }

    @Test
    void aCopyOfAFolderHasItsWholeResendWindow(@TempDir Path folder) {
        try (Metrics metrics = new Metrics();
                Store from = SqliteStore.open(folder, false, metrics)) {
            from.putModel("m", "text");
            from.put(session("a", 1, 77), Optional.empty());
            from.put(session("idle", 2, 77), Optional.empty());
            for (int step = 0; step < 1500; step += 100) {
                from.append(append(1, 1, step, 100, step == 1300 ? new Snapshot(1350, new byte[] {5}) : null))
                        .join();
            }
            assertThat(new Migration(from, store).run(() -> {})).isEqualTo(new Migration.Outcome(1, 2, 0));
            assertThat(store.list("", 9)).isEqualTo(from.list("", 9));
            assertThat(store.modelSource("m")).contains("text");
            assertThat(store.load("a").orElseThrow().snapshot().bytes()).containsExactly(5);
            for (int step : new int[] {501, 1350, 1500}) {
                assertThat(store.ticksAround(1, step))
                        .anyMatch(tick -> tick.step() == step && new String(tick.inputs(), UTF_8).equals("in" + step));
            }
            assertThat(new Migration(from, store).run(() -> {})).isEqualTo(new Migration.Outcome(0, 0, 3));

            from.putModel("later", "text");
            store.append(append(1, 1, 1500, 1, null)).join();
            assertThatThrownBy(() -> new Migration(from, store).run(() -> {}))
                    .hasMessageContaining("a different session called 'a'");
            assertThat(store.modelNames()).containsExactly("m");
        }
    }
}
