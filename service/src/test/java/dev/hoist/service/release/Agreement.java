package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.util.function.BiConsumer;

/** How closely today's replies must agree with a release's. Today's may always have more fields. */
final class Agreement {
    /** Relative, but absolute below 1: a mean that cancels to about 0 keeps the rounding of its terms. */
    static final double TOLERANCE = 1e-12;

    /** For a change that must alter no answer. Otherwise a later build may draw other random numbers. */
    private static final boolean SAME_BITS = Boolean.getBoolean("hoist.sameBits");

    private Agreement() {}

    /** Compares two arrays of replies. Where the release's reply is not exact, {@code drawn} gets today's and that. */
    static void assertReplies(String today, String released, BiConsumer<JsonNode, JsonNode> drawn) {
        JsonNode actual = Examples.parse(today);
        JsonNode expected = Examples.parse(released);
        assertThat(expected.size()).as("the release's replies").isPositive();
        assertThat(actual.size()).as("the number of replies").isEqualTo(expected.size());
        for (int i = 0; i < expected.size(); i++) {
            String where = "step " + expected.get(i).path("step");
            assertThat(expected.get(i).path("type").asText())
                    .as("the release's reply %s", expected.get(i))
                    .isEqualTo("posterior");
            assertThat(actual.get(i).path("type").asText())
                    .as("today's reply %s", actual.get(i))
                    .isEqualTo("posterior");
            if (SAME_BITS) {
                assertKept(where, actual.get(i), expected.get(i));
            } else if (expected.get(i).get("exact").asBoolean()) {
                assertClose(where, actual.get(i), expected.get(i), TOLERANCE);
            } else {
                assertKept(where, actual.get(i).path("step"), expected.get(i).get("step"));
                assertThat(actual.get(i).path("outputs").fieldNames())
                        .toIterable()
                        .containsAll(expected.get(i).get("outputs")::fieldNames);
                drawn.accept(actual.get(i), expected.get(i));
            }
        }
        if (SAME_BITS) {
            assertThat(today).isEqualTo(released);
        }
    }

    /**
     * Two runs of 2,000 particles on a model that suits them differ by a few hundredths of a standard deviation. These
     * bounds are several times that, and well below what a lost state or a lost parameter gives.
     */
    static void assertStatisticallyNear(JsonNode today, JsonNode released) {
        String where = "step " + released.get("step");
        JsonNode actual = today.at("/outputs/x");
        JsonNode expected = released.at("/outputs/x");
        double variance = expected.get("variance").doubleValue();
        double deviation = Math.sqrt(variance);
        assertThat(actual.get("mean").doubleValue())
                .as("%s/mean", where)
                .isCloseTo(expected.get("mean").doubleValue(), within(0.3 * deviation));
        assertThat(actual.get("variance").doubleValue() / variance)
                .as("%s/variance, as a share of the release's", where)
                .isBetween(1 / 1.4, 1.4);
        assertThat(actual.path("quantiles").size())
                .isEqualTo(expected.path("quantiles").size());
        for (int i = 0; i < expected.path("quantiles").size(); i++) {
            assertThat(actual.get("quantiles").get(i).doubleValue())
                    .as("%s/quantiles/%d", where, i)
                    .isCloseTo(expected.get("quantiles").get(i).doubleValue(), within(0.5 * deviation));
        }
        assertThat(today.get("log_likelihood").doubleValue())
                .as("%s/log_likelihood", where)
                .isCloseTo(released.get("log_likelihood").doubleValue(), within(0.25));
    }

    /** Every value that the release gave is there unchanged. */
    static void assertKept(String where, JsonNode today, JsonNode released) {
        assertClose(where, today, released, 0);
    }

    private static void assertClose(String where, JsonNode today, JsonNode released, double tolerance) {
        if (released.isObject() && today.isObject()) {
            released.properties()
                    .forEach(field -> assertClose(
                            where + "/" + field.getKey(), today.path(field.getKey()), field.getValue(), tolerance));
        } else if (released.isArray() && today.isArray() && released.size() == today.size()) {
            for (int i = 0; i < released.size(); i++) {
                assertClose(where + "/" + i, today.get(i), released.get(i), tolerance);
            }
        } else if (!today.equals(released) && !areCloseFloats(today, released, tolerance)) {
            fail("%s is %s today, and %s in the release", where, today.isMissingNode() ? "absent" : today, released);
        }
    }

    private static boolean areCloseFloats(JsonNode today, JsonNode released, double tolerance) {
        return today.isDouble()
                && released.isDouble()
                && Math.abs(today.doubleValue() - released.doubleValue())
                        <= tolerance * Math.max(1, Math.abs(released.doubleValue()));
    }
}
