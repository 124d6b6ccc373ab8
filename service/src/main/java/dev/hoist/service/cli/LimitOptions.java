package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimits;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Option;

/** The limits, as flags and as {@code HOIST_LIMIT_NAME} variables. */
final class LimitOptions {
    @Option(
            names = "--limit",
            paramLabel = "NAME=VALUE",
            order = 90,
            description = "Change a limit, such as particles. May be repeated.")
    private Map<String, Long> given = new LinkedHashMap<>();

    ServiceLimits limits(Terminal terminal) {
        Map<String, Long> all = new LinkedHashMap<>();
        for (String id : ServiceLimits.ids()) {
            String variable = "HOIST_LIMIT_" + id.toUpperCase(Locale.ROOT);
            String value = terminal.variable(variable);
            if (value != null) {
                if (!value.matches("\\d{1,18}")) {
                    throw new Refusal(
                            Code.BAD_OPTION, variable + " must be a whole number, but is " + Refusal.quote(value));
                }
                all.put(id, Long.parseLong(value));
            }
        }
        all.putAll(given);
        return new ServiceLimits(all);
    }
}
