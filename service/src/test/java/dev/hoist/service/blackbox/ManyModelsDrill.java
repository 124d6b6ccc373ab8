package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A small server outlives more compiled models than it can hold. */
class ManyModelsDrill {
    private static final int STATES = 16;
    private static final int TICKS = 6;

    @TempDir
    Path folder;

    /** Every cell of the motion is the same, so the mean of the states follows a scalar Kalman filter. */
    private static String dense(double cell) {
        String row = Collections.nCopies(STATES, String.valueOf(cell)).stream()
                .collect(Collectors.joining("; ", "[| ", " |]"));
        return "let motion = [| " + String.join("; ", Collections.nCopies(STATES, row)) + " |]\n" + """
                let proba dense y = x where
                  rec x = sample (mv_gaussian (zeros 16 -> motion *@ pre x, eye 16))
                  and () = observe (mv_gaussian (x, eye 16), y)
                """;
    }

    /** Each state's mean, when every reading is 1. */
    private static double meanAfter(int steps, double cell) {
        double gain = STATES * cell;
        double mean = 0;
        double variance = 0;
        for (int step = 0; step < steps; step++) {
            double predicted = gain * gain * variance + 1;
            variance = predicted / (predicted + 1);
            mean = gain * mean + variance * (1 - gain * mean);
        }
        return mean;
    }

    @Test
    void dozensOfDenseModelsRunIn48Megabytes() {
        List<String> flags = List.of("-Xmx48m", "-XX:MaxMetaspaceSize=64m", "-XX:+ExitOnOutOfMemoryError");
        try (Jar server = new Jar(folder, Map.of("HOIST_PORT", "0"), flags, List.of("serve"))) {
            Api api = server.api();
            String frame = Collections.nCopies(TICKS, "{'inputs':{'y':" + Collections.nCopies(STATES, 1) + "}}")
                    .toString();
            List<Double> cells = IntStream.rangeClosed(1, 24)
                    .mapToObj(i -> (10 + i) / 1000.0)
                    .toList();
            List<String> sessions = new ArrayList<>();
            for (double cell : cells) {
                sessions.add(api.session(dense(cell)));
                assertLastMean(
                        api.post(sessions.get(sessions.size() - 1) + "/ticks", frame)
                                .json(),
                        TICKS,
                        cell);
            }
            assertThat(api.metric("hoist_compiled_steps_total")).isGreaterThan(cells.size());
            assertThat(api.metric("hoist_kernel_evictions_total")).isPositive();
            assertThat(api.metric("hoist_kernel_bytes")).isPositive().isLessThanOrEqualTo((48 << 20) / 8.0);
            assertThat(api.metric("hoist_models_compiled")).isEqualTo(cells.size());
            assertLastMean(api.post(sessions.get(0) + "/ticks", frame).json(), 2 * TICKS, cells.get(0));
            // Netty warns of that in the drills' namespace, which has only loopback.
            assertThat(server.err().lines().filter(line -> !line.contains("hardware address")))
                    .hasSize(1);
        }
    }

    private static void assertLastMean(JsonNode replies, int step, double cell) {
        assertThat(replies.at("/" + (TICKS - 1) + "/outputs/x/mean/0").asDouble())
                .isCloseTo(meanAfter(step, cell), within(1e-12));
    }
}
