package dev.hoist.service.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.metrics.Metrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteStoreTest extends StoreContract {
    private static final Metrics METRICS = new Metrics();

    @TempDir
    Path temporary;

    private Path folder() {
        return temporary.resolve("my data?x=1 %20");
    }

    @Override
    protected Store open() {
        return SqliteStore.open(folder(), false, METRICS);
    }

    @Override
    protected void tamper(String statement) {
        try (Sql sql = new Sql(folder().resolve("hoist.db"), false)) {
            sql.update(statement.replace("hoist.", ""));
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private void alter(String statement) {
        store.close();
        tamper(statement);
    }

    @Test
    void theFileDoesNotGrowWithTheStream() throws IOException {
        create("a", 1);
        List<Long> sizes = new ArrayList<>();
        for (int step = 0; step < 100_000; step += 100) {
            store.append(append(1, 1, step, 100, step % 1000 == 0 ? new Snapshot(step, new byte[100]) : null))
                    .join();
            if (step == 19_900 || step == 99_900) {
                store.close();
                sizes.add(Files.size(folder().resolve("hoist.db")));
                store = open();
            }
        }
        assertThat(sizes.get(1)).isLessThan(sizes.get(0) * 5 / 4);
    }

    @Test
    void aNewerFormatIsRefused() {
        alter("PRAGMA user_version = " + (Schema.VERSION + 1));
        assertThatThrownBy(this::open).isInstanceOf(Refusal.class).hasMessageContaining("newer Hoist");
    }

    @Test
    void anotherProgramsDatabaseIsRefused() {
        alter("PRAGMA application_id = 7");
        assertThatThrownBy(this::open).isInstanceOf(Refusal.class).hasMessageContaining("not a Hoist database");
    }
}
