package dev.hoist.trace;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a filter's owner stop a long step. Long loops call {@link #check}, but only before the step commits, so a cancelled
 * step changes nothing. The threads of one step may share it.
 */
public final class Cancellation {
    /** Unwinds a cancelled step. */
    public static final class Cancelled extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Cancelled() {
            super("cancelled", null, false, false);
        }
    }

    /** A loop of cheap turns checks once in this many. */
    private static final int TURNS = 1024;

    private @Nullable BooleanSupplier condition;

    public void when(@Nullable BooleanSupplier wanted) {
        condition = wanted;
    }

    /** Takes on another's condition. */
    public void follow(Cancellation other) {
        condition = other.condition;
    }

    public void check() {
        BooleanSupplier wanted = condition;
        if (wanted != null && wanted.getAsBoolean()) {
            throw new Cancelled();
        }
    }

    /** For a loop whose turns take a few microseconds at most. */
    public void checkAt(int turn) {
        if (turn % TURNS == TURNS - 1) {
            check();
        }
    }
}
