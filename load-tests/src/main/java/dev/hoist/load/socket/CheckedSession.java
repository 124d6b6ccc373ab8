package dev.hoist.load.socket;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** The ticks of one Wheels session, and the check of its replies against the hand-written filter. */
final class CheckedSession {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();
    private static final double[][] READINGS = HandWritten.stream(Problem.WHEELS, 1024);
    private static final List<String> TICKS = Arrays.stream(READINGS)
            .map(reading -> "{\"inputs\":{\"left_rate\":" + reading[0] + ",\"right_rate\":" + reading[1] + "}}")
            .toList();

    private final Tracker reference = HandWritten.filter(Problem.WHEELS, 1, 0);
    private final boolean checksNumbers;
    private long sent;
    private long answered;

    /**
     * For the echo server the numbers are not checked, but they are still parsed, so that the client does the same
     * work.
     */
    CheckedSession(boolean checksNumbers) {
        this.checksNumbers = checksNumbers;
    }

    String nextTick() {
        return TICKS.get((int) (sent++ % READINGS.length));
    }

    /** Whether this is the next step's posterior, with the right mean for the first output. */
    boolean accepts(String reply) {
        double expected = reference.step(READINGS[(int) (answered++ % READINGS.length)]).mean[0];
        boolean posterior = false;
        long step = -1;
        double mean = Double.NaN;
        try (JsonParser parser = JSON.createParser(reply)) {
            // Reading no further than is needed keeps the client from limiting the rate.
            while (!(posterior && step >= 0 && !Double.isNaN(mean)) && parser.nextToken() != null) {
                if (parser.currentToken() == JsonToken.FIELD_NAME) {
                    String name = parser.currentName();
                    if (name.equals("type")) {
                        posterior = "posterior".equals(parser.nextTextValue());
                    } else if (name.equals("step")) {
                        step = parser.nextLongValue(-1);
                    } else if (name.equals("mean") && Double.isNaN(mean)) {
                        parser.nextToken();
                        mean = parser.getDoubleValue();
                    }
                }
            }
        } catch (IOException notJson) {
            return false;
        }
        return posterior && step == answered && (Math.abs(mean - expected) < 1e-8 || !checksNumbers);
    }
}
