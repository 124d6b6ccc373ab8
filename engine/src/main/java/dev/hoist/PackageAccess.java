package dev.hoist;

import dev.hoist.impl.ApiAccess;
import dev.hoist.impl.CompiledModel;
import org.jspecify.annotations.Nullable;

/** The way from the API into its implementation, to which it lends this package's non-public members. */
final class PackageAccess extends ApiAccess {
    static final long DEFAULT_KERNEL_BYTES =
            Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 8);

    static {
        install(new PackageAccess());
    }

    private PackageAccess() {}

    static Model compile(String source, @Nullable String entry, Limits limits, KernelBudget kernels) {
        return CompiledModel.compile(source, entry, limits, kernels.ledger);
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
    protected void take(MemoryBudget budget, long bytes, String need, String advice) {
        budget.take(bytes, need, advice);
    }
}
