package dev.hoist.service.postgres;

import static dev.hoist.service.store.StoreContract.append;
import static dev.hoist.service.store.StoreContract.large;
import static dev.hoist.service.store.StoreContract.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.Store;
import dev.hoist.service.support.Eventually;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the database keeps waiting fails in good time, and holds up nothing else. */
class PostgresWaitsTest {
    private static final Metrics METRICS = new Metrics();
    /** A multiple of every number of appenders, so that the two sessions share one. */
    private static final long OTHER_KEY = 1 + 12;

    static final String WAITING =
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = ";

    static Store open(String url) {
        return PostgresStore.open(PostgresUrl.parse(url, null), METRICS);
    }

    static void withTwoSessions(BiConsumer<Store, ScratchDatabase> test) {
        try (ScratchDatabase database = new ScratchDatabase();
                Store store = open(database.url())) {
            store.put(session("a", 1, SessionHead.NEVER), Optional.empty());
            store.put(session("other", OTHER_KEY, SessionHead.NEVER), Optional.empty());
            test.accept(store, database);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"sessions", "snapshots"})
    void aLockedRowStopsOnlyItsSessionAndLeavesNoBackendWaiting(String table) {
        withTwoSessions((store, database) -> {
            try (Client locker = new Client(database.url())) {
                locker.run("BEGIN; SELECT key FROM hoist." + table + " WHERE key = 1 FOR UPDATE");
                SessionHead head = store.head("a").orElseThrow();
                List<CompletableFuture<?>> stuck = List.of(
                        store.append(append(1, 1, 0, 1, new Snapshot(1, new byte[1]))),
                        CompletableFuture.runAsync(() -> store.delete(head), task -> new Thread(task).start()));
                // Had the later append waited behind the first, that would have had its outcome by now.
                assertThat(store.append(append(OTHER_KEY, 1, 0, 1, null))
                                .thenApply(done -> stuck.get(0).isDone())
                                .join())
                        .isFalse();
                stuck.forEach(write -> assertThatThrownBy(write::join).hasMessageContaining("has held a lock"));
                assertThat(database.run(WAITING + "'Lock'")).containsExactly(0L);
                assertThat(store.trouble()).isNull();
                assertThat(store.load("a").orElseThrow().head()).isEqualTo(head);

                CompletableFuture<?> patient = store.append(append(1, 1, 0, 1, new Snapshot(1, new byte[1])));
                locker.run("ROLLBACK");
                patient.join();
            }
        });
    }

    @Test
    void aLockedCountStopsNoCreation() {
        withTwoSessions((store, database) -> {
            try (Client locker = new Client(database.url())) {
                locker.run("BEGIN; SELECT stripe FROM hoist.totals WHERE stripe < 63 FOR UPDATE");
                store.put(session("new", 2, 0), Optional.empty());
                assertThat(store.sessionCount()).isEqualTo(3);
            }
        });
    }

    @Test
    void aLockedTableIsTroubleUntilItIsFree() {
        withTwoSessions((store, database) -> {
            try (Client locker = new Client(database.url())) {
                locker.run("BEGIN; LOCK hoist.ticks");
                assertThatThrownBy(() -> store.append(append(1, 1, 0, 1, null)).join())
                        .hasMessageContaining("has held a lock");
                Eventually.holds("it is trouble", () -> store.trouble() != null);
                assertThat(store.trouble()).contains("lock");
            }
            Eventually.holds("the trouble is over", () -> store.trouble() == null);
            store.append(append(1, 1, 0, 1, null)).join();
        });
    }

    @Test
    void aLargeSnapshotThatIsBeingWrittenHoldsUpNoOtherCommit() {
        withTwoSessions((store, database) -> {
            database.run("""
                    CREATE TABLE gate (open bool);
                    CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS
                      'BEGIN WHILE NOT EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NEW; END';
                    CREATE TRIGGER linger BEFORE UPDATE ON hoist.snapshots FOR EACH ROW EXECUTE FUNCTION linger()""");
            CompletableFuture<?> slow = store.append(append(1, 1, 0, 1, large(1)));
            Eventually.holds(
                    "it is being written",
                    () -> database.run(WAITING + "'Timeout'").contains(1L));
            store.append(append(OTHER_KEY, 1, 0, 1, null)).join();
            assertThat(slow).isNotDone();
            database.run("INSERT INTO gate VALUES (true)");
            slow.join();
        });
    }
}
