package dev.hoist.service.postgres;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.concurrent.TimeUnit;

/**
 * One statement's wait for a lock that another transaction holds. It waits here and tries again, since waiting in the
 * database would keep a connection from the other sessions.
 */
final class LockWait {
    /** How long one try may wait in the database. */
    static final int TRY_MILLIS = 100;

    private static final int PATIENCE_SECONDS = 2;
    private static final int LONGEST_PAUSE_MILLIS = 250;

    private long startNanos;
    private long pauseMillis;

    /** Call it after each try that met a lock. Returns the pause before the next, or 0 if it is time to give up. */
    long nextPauseMillis() {
        if (pauseMillis == 0) {
            startNanos = System.nanoTime();
        }
        pauseMillis = Math.min(LONGEST_PAUSE_MILLIS, 2 * pauseMillis + 1);
        return System.nanoTime() - startNanos < TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS) ? pauseMillis : 0;
    }

    static Refusal refusal(String what) {
        return new Refusal(
                Code.STORE_FAILED,
                "another transaction in the database has held a lock on " + what + " for over " + PATIENCE_SECONDS
                        + " seconds, so nothing was changed");
    }
}
