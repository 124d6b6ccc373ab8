package dev.hoist.service.messages;

import dev.hoist.Method;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.Arrays;

/** Reads the name of an inference method, as settings, URLs and flags give it. */
public final class MethodNames {
    private MethodNames() {}

    public static Method parse(String id) {
        return Arrays.stream(Method.values())
                .filter(method -> method.id().equals(id))
                .findFirst()
                .orElseThrow(() ->
                        new Refusal(Code.BAD_OPTION, "method must be ssi, ds or pf, but is " + Refusal.quote(id)));
    }
}
