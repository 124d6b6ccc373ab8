package dev.hoist.load.paper;

import dev.hoist.Fallback;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import java.util.Locale;

/** A column of the table: the paper's three methods, which all draw, and Hoist's default. */
enum Contender {
    PF(Method.PF, Fallback.DRAW),
    DS(Method.DS, Fallback.DRAW),
    SSI(Method.SSI, Fallback.DRAW),
    AUTO(Method.SSI, Fallback.AUTO);

    private final Method method;
    private final Fallback fallback;

    Contender(Method method, Fallback fallback) {
        this.method = method;
        this.fallback = fallback;
    }

    String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    FilterOptions.Builder options() {
        return FilterOptions.builder().method(method).fallback(fallback);
    }
}
