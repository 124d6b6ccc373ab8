package dev.hoist.impl;

import dev.hoist.CompileException;
import dev.hoist.Diagnostic;
import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The package-private members of {@code dev.hoist} that this package needs. Java cannot open a member to one other
 * package, and a public one would be part of the API for good. So that package installs an implementation of this
 * class before it compiles the first model.
 */
public abstract class ApiAccess {
    private static volatile @Nullable ApiAccess installed;

    protected ApiAccess() {}

    protected static void install(ApiAccess access) {
        installed = access;
    }

    static ApiAccess get() {
        return Objects.requireNonNull(installed, "models must be compiled through Model.compile");
    }

    protected abstract HoistException refusal(ErrorCode code, String message, int line);

    protected abstract CompileException refusal(ErrorCode code, Diagnostic diagnostic);

    /** Takes bytes from the budget, or gives them back if they are negative. A refusal says the need and the advice. */
    protected abstract void take(MemoryBudget budget, long bytes, String need, String advice);
}
