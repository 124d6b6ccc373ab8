package dev.hoist.service.cli;

import dev.hoist.FilterOptions;
import dev.hoist.service.messages.MethodNames;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose how a model is inferred. */
final class MethodOptions {
    @Option(names = "--method", paramLabel = "ssi|ds|pf", description = "The inference method. Default: ssi.")
    private @Nullable String method;

    @Option(
            names = "--fallback",
            paramLabel = "auto|moments|draw",
            description = "What to do where no exact rule applies. Default: auto for ssi, and otherwise draw.")
    private @Nullable String fallback;

    FilterOptions.Builder setIn(FilterOptions.Builder options) {
        return MethodNames.set(options, method, fallback);
    }
}
