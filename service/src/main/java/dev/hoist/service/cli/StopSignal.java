package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Lets a command end tidily on Ctrl-C or SIGTERM: on a whole row, with its progress wiped and no file half written. */
final class StopSignal {
    /** A command that waits for a pipe cannot notice the signal, and has flushed its results already. */
    private static final long GRACE_MILLIS = 1000;

    private static final CountDownLatch ENDED = new CountDownLatch(1);
    private static volatile boolean received;

    private StopSignal() {}

    /** From now on the JVM gives the command a moment to end. It still exits with the signal's status. */
    static void watch() {
        Runtime.getRuntime().addShutdownHook(new Thread(StopSignal::awaitEnd, "hoist-stop"));
    }

    private static void awaitEnd() {
        received = true;
        try {
            boolean unused = ENDED.await(GRACE_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static boolean received() {
        return received;
    }

    static void check() {
        if (received) {
            throw new Refusal(Code.CANCELLED, "interrupted");
        }
    }

    static void commandEnded() {
        ENDED.countDown();
    }
}
