package dev.hoist.service.limits;

import dev.hoist.Limit;
import dev.hoist.Limits;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.TickFrame;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A value for each of the engine's limits and each of the server's. Immutable. */
public final class ServiceLimits {
    private final Map<ServiceLimit, Long> changed = new EnumMap<>(ServiceLimit.class);
    private final Limits engine;

    /** The defaults, but for the limits that are named by their ids. */
    public ServiceLimits(Map<String, Long> overrides) {
        Map<String, Long> left = new LinkedHashMap<>(overrides);
        overrides.forEach((id, value) -> {
            if (value < 1) {
                throw new Refusal(
                        Code.BAD_OPTION, "the limit " + Refusal.quote(id) + " must be at least 1, but is " + value);
            }
        });
        Limits limits = Limits.defaults();
        for (Limit limit : Limit.values()) {
            Long value = left.remove(limit.id());
            limits = value == null ? limits : limits.with(limit, value);
        }
        this.engine = limits;
        for (ServiceLimit limit : ServiceLimit.values()) {
            changed.put(limit, Objects.requireNonNullElse(left.remove(limit.id()), limit.defaultValue()));
        }
        if (!left.isEmpty()) {
            throw new Refusal(
                    Code.BAD_OPTION,
                    Refusal.quote(left.keySet().iterator().next()) + " is not a limit; the limits are "
                            + String.join(", ", ids()));
        }
    }

    public static List<String> ids() {
        return Stream.concat(
                        Arrays.stream(Limit.values()).map(Limit::id),
                        Arrays.stream(ServiceLimit.values()).map(ServiceLimit::id))
                .toList();
    }

    public Limits engine() {
        return engine;
    }

    public long get(ServiceLimit limit) {
        return Objects.requireNonNull(changed.get(limit));
    }

    /** The refusal of what would pass the limit, given as a clause such as "the tag is too long". */
    public Refusal exceeded(ServiceLimit limit, String what) {
        return new Refusal(
                Code.LIMIT_EXCEEDED, limit.status(), what + ": the limit " + limit.id() + " is " + get(limit));
    }

    public TickFrame.Bounds frameBounds() {
        return new TickFrame.Bounds(
                get(ServiceLimit.BATCH_TICKS),
                exceeded(ServiceLimit.BATCH_TICKS, "the array has too many ticks, and none was applied"),
                get(ServiceLimit.TAG_BYTES),
                exceeded(ServiceLimit.TAG_BYTES, "the tag is too long"));
    }
}
