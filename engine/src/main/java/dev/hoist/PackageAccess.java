package dev.hoist;

import dev.hoist.impl.ApiAccess;
import dev.hoist.impl.CompiledModel;
import org.jspecify.annotations.Nullable;

/** The way from the API into its implementation, to which it lends this package's non-public members. */
final class PackageAccess extends ApiAccess {
    static {
        install(new PackageAccess());
    }

    private PackageAccess() {}

    static Model compile(String source, @Nullable String entry, Limits limits) {
        return CompiledModel.compile(source, entry, limits);
    }

    @Override
    protected HoistException refusal(ErrorCode code, String message, int line) {
        return new HoistException(code, message, line);
    }

    @Override
    protected CompileException refusal(ErrorCode code, Diagnostic diagnostic) {
        return new CompileException(code, diagnostic);
    }

    @Override
    protected void take(MemoryBudget budget, long bytes) {
        budget.take(bytes);
    }
}
