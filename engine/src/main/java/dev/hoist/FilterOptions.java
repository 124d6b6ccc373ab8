package dev.hoist;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The settings of a filter. Immutable. A value out of range is refused with {@link ErrorCode#BAD_OPTION}. */
public final class FilterOptions {
    public static final int DEFAULT_PARTICLES = 1000;
    public static final double DEFAULT_RESAMPLE_THRESHOLD = 0.5;
    private static final int MAX_QUANTILES = 100;

    private final Map<String, Object> params;
    private final Method method;
    private final int particles;
    private final long seed;
    private final double resampleThreshold;
    private final List<Double> quantiles;
    private final boolean covariance;
    private final boolean requireExact;
    private final boolean compiled;

    private FilterOptions(Builder builder) {
        params = Collections.unmodifiableMap(new LinkedHashMap<>(builder.params));
        method = builder.method;
        particles = builder.particles;
        seed = builder.seed;
        resampleThreshold = builder.resampleThreshold;
        quantiles = builder.quantiles;
        covariance = builder.covariance;
        requireExact = builder.requireExact;
        compiled = builder.compiled;
    }

    public static FilterOptions defaults() {
        return builder().build();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** A builder that starts from these options. */
    public Builder toBuilder() {
        Builder builder = builder()
                .method(method)
                .particles(particles)
                .seed(seed)
                .resampleThreshold(resampleThreshold)
                .quantiles(quantiles)
                .covariance(covariance)
                .requireExact(requireExact)
                .compiled(compiled);
        params.forEach(builder::param);
        return builder;
    }

    public Map<String, Object> params() {
        return params;
    }

    public Method method() {
        return method;
    }

    public int particles() {
        return particles;
    }

    public long seed() {
        return seed;
    }

    public double resampleThreshold() {
        return resampleThreshold;
    }

    public List<Double> quantiles() {
        return quantiles;
    }

    public boolean covariance() {
        return covariance;
    }

    public boolean requireExact() {
        return requireExact;
    }

    public boolean compiled() {
        return compiled;
    }

    /** Collects options. Not thread-safe. */
    public static final class Builder {
        private final Map<String, Object> params = new LinkedHashMap<>();
        private Method method = Method.SSI;
        private int particles = DEFAULT_PARTICLES;
        private long seed;
        private double resampleThreshold = DEFAULT_RESAMPLE_THRESHOLD;
        private List<Double> quantiles = List.of();
        private boolean covariance;
        private boolean requireExact;
        private boolean compiled = true;

        private Builder() {}

        /** Overrides one of the model's constants. Constants defined from it follow. */
        public Builder param(String name, Object value) {
            params.put(name, Objects.requireNonNull(value, "value"));
            return this;
        }

        /** The default is {@link Method#SSI}. */
        public Builder method(Method method) {
            this.method = Objects.requireNonNull(method, "method");
            return this;
        }

        /** How many particles to run once something is drawn. Until then a filter runs one. */
        public Builder particles(int particles) {
            require(particles >= 1, "particles must be at least 1, but is " + particles);
            this.particles = particles;
            return this;
        }

        /** The default is 0. */
        public Builder seed(long seed) {
            this.seed = seed;
            return this;
        }

        /** Resample when the effective sample size falls below this share of the particles; 0 means never. */
        public Builder resampleThreshold(double share) {
            require(share >= 0 && share <= 1, "resample_threshold must be from 0 to 1, but is " + share);
            this.resampleThreshold = share;
            return this;
        }

        /** The probabilities at which to give each float output's quantiles. The default is none. */
        public Builder quantiles(List<Double> probabilities) {
            require(
                    probabilities.size() <= MAX_QUANTILES,
                    "at most " + MAX_QUANTILES + " quantiles can be asked for, not " + probabilities.size());
            for (double p : probabilities) {
                require(p > 0 && p < 1, "a quantile must be above 0 and below 1, but one is " + p);
            }
            this.quantiles = List.copyOf(probabilities);
            return this;
        }

        /** Whether to give the covariance of the float outputs. The default is false. */
        public Builder covariance(boolean covariance) {
            this.covariance = covariance;
            return this;
        }

        /** Whether to refuse, with {@link ErrorCode#WOULD_SAMPLE}, whatever would draw. The default is false. */
        public Builder requireExact(boolean requireExact) {
            this.requireExact = requireExact;
            return this;
        }

        /** False keeps every step in the interpreter, which gives the same bits more slowly. */
        public Builder compiled(boolean compiled) {
            this.compiled = compiled;
            return this;
        }

        public FilterOptions build() {
            return new FilterOptions(this);
        }

        private static void require(boolean holds, String message) {
            if (!holds) {
                throw new HoistException(ErrorCode.BAD_OPTION, message);
            }
        }
    }
}
