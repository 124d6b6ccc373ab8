package dev.hoist.service.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Small models whose answers are known in closed form, and the bits of JSON that tests send. */
public final class Examples {
    /** x starts as N(0, 1) and moves by N(0, q); y is x plus N(0, r). */
    public static final String WALK = """
            let q = 1.
            let r = 1.
            let proba walk y = x where
              rec x = sample (gaussian ((0., 1.) -> (pre x, q)))
              and () = observe (gaussian (x, r), y)
            """;

    /** No rule covers a variance that depends on x, so x is drawn. */
    public static final String VOLATILITY = """
            let proba volatility y = x where
              rec x = sample (gaussian ((0., 1.) -> (0.9 *. pre x, 0.2)))
              and () = observe (gaussian (0., exp x), y)
            """;

    /** The same, drawn under any fallback, so that its answers depend on the seed and its cost on the particles. */
    public static final String DRAWN_VOLATILITY = """
            let proba volatility y = x where
              rec x = value (sample (gaussian ((0., 1.) -> (0.9 *. pre x, 0.2))))
              and () = observe (gaussian (0., exp x), y)
            """;

    /** The walk, with the variance of each move given by the input dt. */
    public static final String UNEVEN = """
            let proba uneven (dt, y) = x where
              rec x = sample (gaussian ((0., 1.) -> (pre x, dt)))
              and () = observe (gaussian (x, 1.), y)
            """;

    /** Each particle takes a sine for each item of the input load, so a tick can be made as slow as a test needs. */
    public static final String LOADED = """
            let proba loaded (y, load) = x where
              rec x = value (sample (gaussian ((0., 1.) -> (0.9 *. pre x, 0.2))))
              and () = observe (gaussian (List.fold_left (fun sum item -> sin (sum +. item)) x load, 1.), y)
            """;

    public static final ObjectMapper JSON = new ObjectMapper();

    private Examples() {}

    /** Tests write JSON with single quotes. */
    public static String json(String singleQuoted) {
        return singleQuoted.replace('\'', '"');
    }

    public static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException e) {
            throw new UncheckedIOException(text, e);
        }
    }

    public static String tick(double y) {
        return json("{'inputs':{'y':" + y + "}}");
    }

    /** A tick for {@link #LOADED}. */
    public static String loaded(int items) {
        return json("{'inputs':{'y':0.5,'load':" + Collections.nCopies(items, 1) + "}}");
    }

    /** The numbered tick of a fixed, irregular stream. */
    public static String step(long step) {
        return json("{'inputs':{'y':" + new SplittableRandom(step).nextDouble(-2, 2) + "},'step':" + step + "}");
    }

    /** The steps from one to another, both included, as an array. */
    public static String steps(int from, int to) {
        return IntStream.rangeClosed(from, to).mapToObj(Examples::step).collect(Collectors.joining(",", "[", "]"));
    }

    public static void assertMoments(JsonNode summary, double mean, double variance) {
        assertThat(summary.get("mean").doubleValue()).isCloseTo(mean, within(1e-9));
        assertThat(summary.get("variance").doubleValue()).isCloseTo(variance, within(1e-9));
    }
}
