package dev.hoist.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoreContract;
import dev.hoist.service.support.Eventually;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class PostgresStoreTest extends StoreContract {
    private static final Metrics METRICS = new Metrics();

    private @Nullable ScratchDatabase database;

    @Override
    protected Store open() {
        if (database == null) {
            database = new ScratchDatabase();
        }
        return open(database.url());
    }

    private static Store open(String url) {
        return PostgresStore.open(PostgresUrl.parse(url, null), METRICS);
    }

    @Override
    protected void tamper(String statement) {
        database.run(statement);
    }

    @Override
    protected void discard() {
        database.close();
    }

    @Test
    void ofTwoProcessesThatRaceForEachStepOneWins() {
        try (Store other = open()) {
            assertThat(other.identity()).isEqualTo(store.identity());
            IntStream.range(0, 20).forEach(key -> create("s" + key, key));
            for (int step = 0; step < 20; step++) {
                List<CompletableFuture<Boolean>> wins = new ArrayList<>();
                for (int key = 0; key < 20; key++) {
                    wins.add(store.append(append(key, 1, step, 1, null)).handle((done, error) -> error == null));
                    wins.add(other.append(append(19 - key, 1, step, 1, null)).handle((done, error) -> error == null));
                }
                assertThat(wins).filteredOn(CompletableFuture::join).hasSize(20);
            }
            assertThat(other.list("", 99)).map(SessionHead::step).hasSize(20).containsOnly(20L);
            assertThat(database.run("SELECT count(*) FROM hoist.ticks")).containsExactly(400L);
        }
    }

    @Test
    void sessionsOfOneSourceComeAndGoSideBySideAndLeaveNothing() {
        IntStream.range(0, 4)
                .mapToObj(thread -> CompletableFuture.runAsync(
                        () -> {
                            for (int round = 0; round < 75; round++) {
                                String id = "s" + thread;
                                create(id, thread);
                                store.append(append(thread, 1, 0, 2, null)).join();
                                store.put(session(id, 10 + thread, 0), store.head(id));
                                store.delete(store.head(id).orElseThrow());
                            }
                        },
                        task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
        for (String table : List.of("sessions", "sources", "snapshots", "ticks")) {
            assertThat(database.run("SELECT count(*) FROM hoist." + table))
                    .as(table)
                    .containsExactly(0L);
        }
        assertThat(store.sessionCount()).isZero();
    }

    @Test
    void aRefusedWriteChangesNothingAndHealthReturnsByItself() {
        create("a", 1);
        database.run("ALTER TABLE hoist.ticks ADD CONSTRAINT full_disk CHECK (false);"
                + "ALTER TABLE hoist.format ADD CONSTRAINT full_disk CHECK (false) NOT VALID");
        assertThat(catchThrowableOfType(Refusal.class, () -> Refusal.await(store.append(append(1, 1, 0, 1, null))))
                        .code())
                .isEqualTo(Code.STORE_FAILED);
        assertThat(store.healthy()).isFalse();
        assertThat(store.head("a").orElseThrow().step()).isZero();
        database.run(
                "ALTER TABLE hoist.ticks DROP CONSTRAINT full_disk; ALTER TABLE hoist.format DROP CONSTRAINT full_disk");
        Eventually.holds("the store is healthy", store::healthy);
        store.append(append(1, 1, 0, 1, null)).join();
    }

    @Test
    void aConnectionLostInACommitLeavesItsOutcomeOpen() {
        create("a", 1);
        database.run("""
                CREATE FUNCTION die() RETURNS trigger LANGUAGE plpgsql
                  AS 'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NEW; END';
                CREATE TRIGGER die BEFORE INSERT ON hoist.ticks FOR EACH ROW EXECUTE FUNCTION die()""");
        assertThat(catchThrowableOfType(Refusal.class, () -> Refusal.await(store.append(append(1, 1, 0, 1, null))))
                        .code())
                .isEqualTo(Code.UNAVAILABLE);
    }

    @Test
    void processesThatStartTogetherMakeOneStore() {
        try (ScratchDatabase empty = new ScratchDatabase()) {
            List<CompletableFuture<Optional<UUID>>> opened = IntStream.range(0, 3)
                    .mapToObj(each -> CompletableFuture.supplyAsync(
                            () -> {
                                try (Store one = open(empty.url())) {
                                    return one.identity();
                                }
                            },
                            task -> new Thread(task).start()))
                    .toList();
            assertThat(opened.stream().map(CompletableFuture::join).distinct())
                    .hasSize(1)
                    .doesNotContain(store.identity());
        }
    }

    @Test
    void whatThisReleaseCannotUseIsRefusedUntouched() {
        database.run("UPDATE hoist.format SET version = " + (Tables.VERSION + 1));
        assertThatThrownBy(this::open).isInstanceOf(Refusal.class).hasMessageContaining("newer Hoist");
        database.run("DROP TABLE hoist.format");
        assertThatThrownBy(this::open).isInstanceOf(Refusal.class).hasMessageContaining("not Hoist's");
        try (ScratchDatabase latin = new ScratchDatabase("ENCODING 'LATIN1' LOCALE 'C'")) {
            assertThatThrownBy(() -> open(latin.url())).hasMessageContaining("needs UTF8");
            assertThat(latin.run("SELECT nspname FROM pg_namespace")).doesNotContain("hoist");
        }
    }
}
