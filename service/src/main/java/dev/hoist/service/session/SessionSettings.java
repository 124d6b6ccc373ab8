package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.util.StdConverter;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.service.catalog.Names;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.json.Range;
import dev.hoist.service.messages.MethodNames;
import dev.hoist.service.store.SessionHead;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * What a session is created with, as requests, descriptions, the store and exports all spell it. A new setting is one
 * more component, with its default. One that the engine needs also goes through {@link #options} and {@link #of}.
 *
 * @param entry null in a request that leaves it to the model
 * @param fallback null in a request that leaves it to the method
 * @param seed null in a request that leaves it to chance
 * @param idleTtlSeconds null if the session never expires
 */
public record SessionSettings(
        @JsonProperty(required = true) @JsonDeserialize(converter = ModelName.class)
        String model,

        @Nullable String entry,

        @JsonProperty(defaultValue = "{}") @JsonDeserialize(converter = Params.class)
        Map<String, Object> params,

        @JsonProperty(defaultValue = "\"ssi\"") @JsonDeserialize(converter = MethodName.class)
        String method,

        @JsonDeserialize(converter = FallbackName.class) @Nullable
        String fallback,

        @JsonProperty(defaultValue = "" + FilterOptions.DEFAULT_PARTICLES) @Range(least = 1)
        long particles,

        @Nullable Long seed,

        @JsonProperty(defaultValue = "" + FilterOptions.DEFAULT_RESAMPLE_THRESHOLD)
        @JsonDeserialize(converter = Threshold.class)
        double resampleThreshold,

        @JsonProperty(defaultValue = "[]") @JsonDeserialize(converter = Quantiles.class)
        List<Double> quantiles,

        @JsonProperty(defaultValue = "false") boolean covariance,
        @JsonProperty(defaultValue = "false") boolean predictions,
        @JsonProperty(defaultValue = "false") boolean requireExact,
        @JsonProperty(defaultValue = "true") boolean durable,

        @Range(least = 1, most = 1_000_000_000_000L) @Nullable
        Long idleTtlSeconds) {

    /** Of several faults in one request, clients have always been told the first in this order. */
    private static final List<String> CHECKED_FIRST = List.of(
            "seed", "params", "method", "particles", "resample_threshold", "quantiles", "covariance", "require_exact");

    /** JavaScript reads every whole number below this exactly. */
    private static final long SEED_BOUND = 1L << 53;

    /** The id under which this request creates its session: the one that it names, or a new one. */
    public static String idFor(byte[] request) {
        Fields fields = request(request);
        return fields.has("id")
                ? Names.checked("a session's id", fields.text("id"))
                : UUID.randomUUID().toString();
    }

    /** The body of a request, which may have an id beside the settings, and nothing else. */
    static Fields request(byte[] body) {
        List<String> names = new ArrayList<>(JsonRecords.names(SessionSettings.class));
        names.add(1, "id");
        return new Fields(Json.parse(body), "a session's settings", Code.BAD_OPTION).only(names);
    }

    public static SessionSettings parse(Fields fields) {
        return JsonRecords.read(fields, SessionSettings.class, CHECKED_FIRST);
    }

    /** Reads what the store holds. A session that was stored without a fallback has always drawn, and goes on so. */
    static SessionSettings parse(String json) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(
                new Fields(Json.parse(json.getBytes(UTF_8)), "the settings", Code.STORE_FAILED).members());
        members.putIfAbsent("fallback", Fallback.DRAW.id());
        return parse(new Fields(members, "the settings", Code.STORE_FAILED));
    }

    /** The options for a new filter. Without a seed, each call draws one. */
    public FilterOptions options() {
        FilterOptions.Builder options = MethodNames.set(FilterOptions.builder(), method, fallback)
                // A count beyond an int is past any limit too, and the engine then names the limit.
                .particles((int) Math.min(particles, Integer.MAX_VALUE))
                .seed(seed != null ? seed : ThreadLocalRandom.current().nextLong(SEED_BOUND))
                .resampleThreshold(resampleThreshold)
                .quantiles(quantiles)
                .covariance(covariance)
                .predictions(predictions)
                .requireExact(requireExact);
        params.forEach(options::param);
        return options.build();
    }

    /** These settings with the entry and the options that the filter has. */
    SessionSettings of(Filter filter) {
        FilterOptions options = filter.options();
        return new SessionSettings(
                model,
                filter.model().entry(),
                options.params(),
                options.method().id(),
                options.fallback().id(),
                options.particles(),
                options.seed(),
                options.resampleThreshold(),
                options.quantiles(),
                options.covariance(),
                options.predictions(),
                options.requireExact(),
                durable,
                idleTtlSeconds);
    }

    long expiry(long nowMillis) {
        return idleTtlSeconds == null ? SessionHead.NEVER : nowMillis + 1000 * idleTtlSeconds;
    }

    // Each of these checks one field as it is read, and passes its value on.

    static final class ModelName extends StdConverter<String, String> {
        @Override
        public String convert(String name) {
            return Names.checked("a model's name", name);
        }
    }

    static final class Params extends StdConverter<Map<String, Object>, Map<String, Object>> {
        @Override
        public Map<String, Object> convert(Map<String, Object> params) {
            params.forEach((name, value) -> {
                if (value == null) {
                    throw new Refusal(Code.BAD_OPTION, "the parameter " + Refusal.quote(name) + " cannot be null");
                }
            });
            return params;
        }
    }

    static final class MethodName extends StdConverter<String, String> {
        @Override
        public String convert(String id) {
            return MethodNames.parse(id).id();
        }
    }

    static final class FallbackName extends StdConverter<String, String> {
        @Override
        public String convert(String id) {
            return MethodNames.parseFallback(id).id();
        }
    }

    static final class Threshold extends StdConverter<Double, Double> {
        @Override
        public Double convert(Double share) {
            return FilterOptions.builder().resampleThreshold(share).build().resampleThreshold();
        }
    }

    static final class Quantiles extends StdConverter<List<Double>, List<Double>> {
        @Override
        public List<Double> convert(List<Double> probabilities) {
            return FilterOptions.builder().quantiles(probabilities).build().quantiles();
        }
    }
}
