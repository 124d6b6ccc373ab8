package dev.hoist.service.postgres;

import static dev.hoist.service.postgres.PostgresWaitsTest.WAITING;
import static dev.hoist.service.postgres.PostgresWaitsTest.open;
import static dev.hoist.service.postgres.PostgresWaitsTest.withTwoSessions;
import static dev.hoist.service.store.StoreContract.append;
import static dev.hoist.service.store.StoreContract.session;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Store;
import dev.hoist.service.support.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A database that gives no answer is given up. Each test waits out one of the timeouts. */
class PostgresTimeoutsDrill {
    @Test
    void aStatementThatNeverEndsIsStoppedInTheDatabase() {
        withTwoSessions((store, database) -> {
            database.run("""
                    CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(600); END';
                    CREATE TRIGGER linger BEFORE INSERT ON hoist.ticks FOR EACH ROW EXECUTE FUNCTION linger()""");
            assertThatThrownBy(() -> store.append(append(1, 1, 0, 1, null)).join())
                    .hasMessageContaining("statement timeout");
            assertThat(database.run(WAITING + "'Timeout'")).containsExactly(0L);
            assertThat(store.head("a").orElseThrow().step()).isZero();
        });
    }

    @Test
    void aFrozenDatabaseIsTroubleUntilItThaws() {
        try (LocalPostgres database = new LocalPostgres();
                Store store = open(database.url())) {
            store.put(session("a", 1, 0), Optional.empty());
            store.append(append(1, 1, 0, 1, null)).join();
            database.freeze();
            assertThatThrownBy(() -> store.append(append(1, 1, 1, 1, null)).join())
                    .hasMessageContaining("may have gone through");
            assertThat(store.trouble()).isNotNull();
            assertThatThrownBy(() -> store.head("a")).hasMessageContaining("no answer");

            database.thaw();
            Eventually.holds("the trouble is over", () -> store.trouble() == null);
            // Whichever of the two tries at the step came first is its only row.
            store.append(append(1, 1, 1, 1, null)).exceptionally(lost -> null).join();
            assertThat(store.load("a").orElseThrow().ticks())
                    .map(tick -> tick.step())
                    .containsExactly(1L, 2L);
        }
    }

    @Test
    void aServerThatTakesTheConnectionAndSaysNothingIsGivenUp() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> open("postgresql://hoist@127.0.0.1:" + silent.getLocalPort() + "/hoist"))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContainingAll("cannot be opened", "no answer");
        }
    }
}
