package dev.hoist.language;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.CompileException;
import dev.hoist.Filter;
import dev.hoist.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A random nest of delays, branches and resets is either refused as uninitialised, or computes what the rules say. */
class RandomStreamTest {
    private static final int PROGRAMS = Integer.getInteger("programs", 1_000);
    private static final int STEPS = 16;

    @Test
    void acceptedProgramsFollowTheRules() {
        int accepted = 0;
        for (int seed = 0; seed < PROGRAMS; seed++) {
            Random random = new Random(seed);
            RandomStream stream = RandomStream.of(random, 2 + seed % 3, List.of("x"));
            String source = "let proba m ((x : float), (c : bool), (d : bool)) = " + stream.source();
            Filter filter;
            try {
                filter = Model.compile(source).newFilter();
            } catch (CompileException refusal) {
                assertThat(refusal.getMessage()).as(source).contains("has no value at");
                continue;
            }
            accepted++;
            for (int step = 1; step <= STEPS; step++) {
                double x = random.nextInt(9);
                boolean c = random.nextBoolean();
                boolean d = random.nextInt(4) == 0;
                double expected = stream.step(new HashMap<>(Map.of("x", x, "c", c ? 1. : 0., "d", d ? 1. : 0.)));
                assertThat(expected).as("step %d of %s", step, source).isNotNaN();
                assertThat(filter.step(Map.of("x", x, "c", c, "d", d)).mean(0) + 0.)
                        .as("step %d of %s", step, source)
                        .isEqualTo(expected + 0.);
            }
        }
        assertThat(accepted).isBetween(PROGRAMS / 4, PROGRAMS * 9 / 10);
    }
}
