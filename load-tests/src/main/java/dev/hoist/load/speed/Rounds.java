package dev.hoist.load.speed;

import dev.hoist.load.socket.LoadResult;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Two loads, applied in turns after a warm-up. Every reply was right. */
record Rounds(List<LoadResult> first, List<LoadResult> second) {
    private static final Duration SPELL = Duration.ofMillis(500);

    interface Load {
        LoadResult apply(Duration time) throws IOException;
    }

    static Rounds take(MeasuringTime measuring, Load first, Load second) throws IOException {
        Rounds rounds = new Rounds(new ArrayList<>(), new ArrayList<>());
        // Three JVMs share the cores with their compilers, so the warm-up is long.
        int warmUps = measuring.quick ? 6 : 15;
        for (int round = -warmUps; round < 2 * measuring.leastRounds() - 1; round++) {
            LoadResult one = first.apply(SPELL).verified();
            LoadResult other = second.apply(SPELL).verified();
            if (round >= 0) {
                rounds.first.add(one);
                rounds.second.add(other);
            }
        }
        return rounds;
    }

    Comparison compare(ToDoubleFunction<LoadResult> measure) {
        return Comparison.of(
                first.stream().mapToDouble(measure).toArray(),
                second.stream().mapToDouble(measure).toArray());
    }
}
