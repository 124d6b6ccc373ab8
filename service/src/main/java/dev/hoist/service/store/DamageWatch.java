package dev.hoist.service.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.SQLException;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Knows whether the database is damaged. It hears of the errors that reads and writes meet, and has a thread that looks
 * for damage before they do. Damage does not heal, so it is remembered until the store closes. Thread-safe.
 */
final class DamageWatch implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(DamageWatch.class.getName());
    private static final long POLL_MILLIS = 500;
    /** The write-ahead log grows for as long as a check reads, so that of a very large file is given up. */
    private static final long CHECK_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final Path file;
    private final BasicFileAttributes atStart;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread = new Thread(this::run, "hoist-store-watch");
    private volatile @Nullable String damage;
    private volatile boolean lost;

    DamageWatch(Path file) throws IOException {
        this.file = file;
        this.atStart = Files.readAttributes(file, BasicFileAttributes.class);
        thread.setDaemon(true);
        thread.start();
    }

    @Nullable
    String damage() {
        return damage;
    }

    /** Whether the file is gone, so that a commit would seem to work and be lost. */
    boolean lost() {
        return lost;
    }

    /** Returns whether the error comes of damage. */
    boolean note(Throwable error) {
        boolean damaged = error instanceof SQLException failure && Sql.isDamage(failure);
        if (damaged) {
            found(error.getMessage());
        }
        return damaged;
    }

    private synchronized void found(@Nullable String how) {
        if (damage == null) {
            damage = file + " is damaged (" + String.valueOf(how).replaceAll("\\p{Cc}+", " ")
                    + "); export the sessions that still answer, or restore the folder from a backup";
            LOG.severe(damage);
        }
    }

    private void run() {
        checkPages();
        try {
            for (long size = atStart.size(); !lost && !closed.await(POLL_MILLIS, TimeUnit.MILLISECONDS); ) {
                size = checkFile(size);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void checkPages() {
        long deadline = System.nanoTime() + CHECK_NANOS;
        try (Sql sql = new Sql(file, false)) {
            sql.interruptWhen(() -> closed.getCount() == 0 || System.nanoTime() - deadline > 0);
            String verdict = sql.query("PRAGMA integrity_check(1)", row -> row.getString(1))
                    .get(0);
            if (!verdict.equals("ok")) {
                found(verdict.replace("*** in database main ***\n", ""));
            }
        } catch (SQLException e) {
            if (!note(e) && closed.getCount() > 0) {
                LOG.info(file + " was not checked to its end, so damage may show only when it is read: "
                        + e.getMessage());
            }
        }
    }

    /** Returns the file's size. Hoist never shrinks it, but a VACUUM by its operator does, and harms nothing. */
    private long checkFile(long lastSize) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            if (now.size() == 0 || !Objects.equals(now.fileKey(), atStart.fileKey())) {
                lose(now.size() == 0 ? "emptied" : "replaced");
            } else if (now.size() < lastSize) {
                checkPages();
            }
            return now.size();
        } catch (NoSuchFileException e) {
            lose("removed");
        } catch (IOException e) {
            LOG.log(Level.FINE, "the database's file could not be looked at", e);
        }
        return lastSize;
    }

    private synchronized void lose(String how) {
        damage = file + " was " + how + " while the server ran; stop it, and restore the folder from a backup";
        lost = true;
        LOG.severe(damage);
    }

    @Override
    public void close() {
        closed.countDown();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
