package dev.hoist.service.store;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.sqlite.ProgressHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One connection to the database, with its statements prepared once. One thread at a time may use it. */
final class Sql implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Sql.class.getName());
    private static final int BUSY_TIMEOUT_MILLIS = 5_000;
    private static final int JOURNAL_LIMIT_BYTES = 64 << 20;
    private static final int CACHE_KIBIBYTES = 64 << 10;
    /** A checkpoint waits for the disk and holds up every commit, so it is made rarer than SQLite's default. */
    private static final int CHECKPOINT_PAGES = 10_000;

    private static final int STEPS_PER_LOOK = 1000;

    private final Path file;
    private final boolean fsync;
    private final boolean creates;
    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private @Nullable Connection connection;

    interface Work<T> {
        T run(Sql sql) throws SQLException;
    }

    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** A connection to a database that exists. */
    Sql(Path file, boolean fsync) {
        this(file, fsync, false);
    }

    private Sql(Path file, boolean fsync, boolean creates) {
        this.file = file;
        this.fsync = fsync;
        this.creates = creates;
    }

    static Sql creating(Path file) {
        return new Sql(file, true, true);
    }

    static boolean isDamage(SQLException error) {
        return error.getErrorCode() == SQLiteErrorCode.SQLITE_CORRUPT.code
                || error.getErrorCode() == SQLiteErrorCode.SQLITE_NOTADB.code;
    }

    /** Whether a row was in the way of a new one. */
    static boolean isConflict(SQLException error) {
        return error.getErrorCode() == SQLiteErrorCode.SQLITE_CONSTRAINT.code;
    }

    /** Has a long statement fail once the condition holds. */
    void interruptWhen(BooleanSupplier condition) throws SQLException {
        ProgressHandler.setHandler(connection(), STEPS_PER_LOOK, new ProgressHandler() {
            @Override
            protected int progress() {
                return condition.getAsBoolean() ? 1 : 0;
            }
        });
    }

    /**
     * After a failure SQLite may or may not have rolled back by itself. Closing the connection settles that, and the
     * next transaction opens another.
     */
    <T> T transaction(Work<T> work) throws SQLException {
        boolean committed = false;
        try {
            update("BEGIN");
            T result = work.run(this);
            update("COMMIT");
            committed = true;
            return result;
        } finally {
            if (!committed) {
                close();
            }
        }
    }

    /** Returns the number of rows changed. */
    int update(String text, @Nullable Object... arguments) throws SQLException {
        PreparedStatement statement = bound(text, arguments);
        int changed = statement.executeUpdate();
        statement.clearParameters();
        return changed;
    }

    <T> List<T> query(String text, RowReader<T> reader, @Nullable Object... arguments) throws SQLException {
        List<T> rows = new ArrayList<>();
        try (ResultSet row = bound(text, arguments).executeQuery()) {
            while (row.next()) {
                rows.add(reader.read(row));
            }
        }
        return rows;
    }

    long number(String text) throws SQLException {
        return query(text, row -> row.getLong(1)).get(0);
    }

    private PreparedStatement bound(String text, @Nullable Object... arguments) throws SQLException {
        PreparedStatement statement = statements.get(text);
        if (statement == null) {
            statement = connection().prepareStatement(text);
            statements.put(text, statement);
        }
        for (int i = 0; i < arguments.length; i++) {
            statement.setObject(i + 1, arguments[i]);
        }
        return statement;
    }

    private Connection connection() throws SQLException {
        if (connection == null) {
            // SQLite would take a file that was emptied or removed for a new database, and delete its log.
            if (!creates && file.toFile().length() == 0) {
                throw new SQLException(file + " is empty or missing");
            }
            SQLiteConfig config = new SQLiteConfig();
            config.setSynchronous(fsync ? SQLiteConfig.SynchronousMode.FULL : SQLiteConfig.SynchronousMode.NORMAL);
            config.enableFullSync(fsync);
            config.setBusyTimeout(BUSY_TIMEOUT_MILLIS);
            config.setJournalSizeLimit(JOURNAL_LIMIT_BYTES);
            config.setCacheSize(-CACHE_KIBIBYTES);
            config.setGetGeneratedKeys(false);
            // As a URI, so that a '?' in the folder's name is not read as options.
            connection = config.createConnection("jdbc:sqlite:" + file.toUri());
            try (Statement statement = connection.createStatement()) {
                statement.execute("PRAGMA wal_autocheckpoint = " + CHECKPOINT_PAGES);
            }
        }
        return connection;
    }

    @Override
    public void close() {
        statements.clear();
        try {
            if (connection != null) {
                connection.close();
            }
        } catch (SQLException e) {
            LOG.warning("the database did not close cleanly: " + e.getMessage());
        } finally {
            connection = null;
        }
    }
}
