package dev.hoist;

import org.jspecify.annotations.Nullable;

final class CompiledModel {
    private CompiledModel() {}

    @SuppressWarnings("DoNotCallSuggester")
    static Model compile(String source, @Nullable String entry, Limits limits) {
        throw new UnsupportedOperationException("the engine is not wired to the API: " + entry);
    }
}
