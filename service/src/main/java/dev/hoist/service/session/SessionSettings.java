package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import dev.hoist.service.catalog.Names;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.store.SessionHead;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a session was created with.
 *
 * @param entry null in a request that leaves it to the model
 * @param idleTtlSeconds 0 if the session never expires
 */
public record SessionSettings(
        String model, @Nullable String entry, FilterOptions options, boolean durable, long idleTtlSeconds) {
    private static final List<String> FIELDS = List.of(
            "model",
            "id",
            "entry",
            "params",
            "method",
            "particles",
            "seed",
            "resample_threshold",
            "quantiles",
            "covariance",
            "require_exact",
            "durable",
            "idle_ttl_seconds");

    private static final long MAX_TTL_SECONDS = 1_000_000_000_000L;
    /** JavaScript reads every whole number below this exactly. */
    private static final long SEED_BOUND = 1L << 53;

    /** The id under which this request creates its session: the one that it names, or a new one. */
    public static String idFor(byte[] request) {
        Fields fields = request(request);
        return fields.has("id")
                ? Names.checked("a session's id", fields.text("id"))
                : UUID.randomUUID().toString();
    }

    static Fields request(byte[] body) {
        return new Fields(Json.parse(body), "a session's settings", Code.BAD_OPTION).only(FIELDS);
    }

    /** Without a seed, a random one is chosen. */
    static SessionSettings parse(Fields fields) {
        FilterOptions.Builder options = FilterOptions.builder();
        options.seed(
                fields.has("seed")
                        ? fields.whole("seed", Long.MIN_VALUE, Long.MAX_VALUE)
                        : java.util.concurrent.ThreadLocalRandom.current().nextLong(SEED_BOUND));
        if (fields.has("params")) {
            fields.object("params").members().forEach((name, value) -> {
                if (value == null) {
                    throw new Refusal(Code.BAD_OPTION, "the parameter " + Refusal.quote(name) + " cannot be null");
                }
                options.param(name, value);
            });
        }
        if (fields.has("method")) {
            options.method(method(fields.text("method")));
        }
        if (fields.has("particles")) {
            // A larger count is past any limit too, and the engine then names the limit.
            options.particles((int) Math.min(fields.whole("particles", 1, Long.MAX_VALUE), Integer.MAX_VALUE));
        }
        if (fields.has("resample_threshold")) {
            options.resampleThreshold(fields.number("resample_threshold"));
        }
        if (fields.has("quantiles")) {
            options.quantiles(fields.numbers("quantiles"));
        }
        options.covariance(fields.has("covariance") && fields.flag("covariance"));
        options.requireExact(fields.has("require_exact") && fields.flag("require_exact"));
        return new SessionSettings(
                Names.checked("a model's name", fields.text("model")),
                fields.has("entry") ? fields.text("entry") : null,
                options.build(),
                !fields.has("durable") || fields.flag("durable"),
                fields.has("idle_ttl_seconds") ? fields.whole("idle_ttl_seconds", 1, MAX_TTL_SECONDS) : 0);
    }

    static SessionSettings parse(String json) {
        return parse(new Fields(Json.parse(json.getBytes(UTF_8)), "the settings", Code.STORE_FAILED));
    }

    public static Method method(String id) {
        return Arrays.stream(Method.values())
                .filter(method -> method.id().equals(id))
                .findFirst()
                .orElseThrow(() ->
                        new Refusal(Code.BAD_OPTION, "method must be ssi, ds or pf, but is " + Refusal.quote(id)));
    }

    /** These settings with the entry and the options that the filter has. */
    SessionSettings of(Filter filter) {
        return new SessionSettings(model, filter.model().entry(), filter.options(), durable, idleTtlSeconds);
    }

    long expiry(long nowMillis) {
        return idleTtlSeconds == 0 ? SessionHead.NEVER : nowMillis + 1000 * idleTtlSeconds;
    }

    Map<String, @Nullable Object> toJson() {
        Map<String, @Nullable Object> json = Json.object("model", model, "entry", entry, "params", options.params());
        json.put("method", options.method().id());
        json.put("particles", options.particles());
        json.put("seed", options.seed());
        json.put("resample_threshold", options.resampleThreshold());
        json.put("quantiles", options.quantiles());
        json.put("covariance", options.covariance());
        json.put("require_exact", options.requireExact());
        json.put("durable", durable);
        json.put("idle_ttl_seconds", idleTtlSeconds == 0 ? null : idleTtlSeconds);
        return json;
    }
}
