package dev.hoist;

/**
 * A {@link MemoryBudget} had no room. The code is {@link ErrorCode#LIMIT_EXCEEDED}. Unlike a refusal for one of the
 * {@link Limits}, the same call may succeed once other filters of that budget have been closed.
 */
public final class MemoryBudgetException extends HoistException {
    private static final long serialVersionUID = 1L;

    MemoryBudgetException(String message) {
        super(ErrorCode.LIMIT_EXCEEDED, message);
    }
}
