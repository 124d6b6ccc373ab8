package dev.hoist.service.messages;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the names of an inference method and of its fallback, as settings, URLs and flags give them. */
public final class MethodNames {
    private MethodNames() {}

    public static Method parse(String id) {
        return Arrays.stream(Method.values())
                .filter(method -> method.id().equals(id))
                .findFirst()
                .orElseThrow(() ->
                        new Refusal(Code.BAD_OPTION, "method must be ssi, ds or pf, but is " + Refusal.quote(id)));
    }

    public static Fallback parseFallback(String id) {
        return Arrays.stream(Fallback.values())
                .filter(fallback -> fallback.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new Refusal(
                        Code.BAD_OPTION, "fallback must be auto, moments or draw, but is " + Refusal.quote(id)));
    }

    /** Sets both in a builder. Null leaves one at its default. */
    public static FilterOptions.Builder set(
            FilterOptions.Builder options, @Nullable String method, @Nullable String fallback) {
        if (method != null) {
            options.method(parse(method));
        }
        return fallback == null ? options : options.fallback(parseFallback(fallback));
    }
}
