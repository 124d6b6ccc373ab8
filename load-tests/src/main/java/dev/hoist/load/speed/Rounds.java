package dev.hoist.load.speed;

import dev.hoist.load.socket.Tally;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** Two loads, applied in turns after a warm-up. Every reply was right. */
record Rounds(List<Tally> first, List<Tally> second) {
    private static final Duration SPELL = Duration.ofMillis(500);

    interface Load {
        Tally apply(Duration time) throws IOException;
    }

    static Rounds take(Effort effort, Load first, Load second) throws IOException {
        Rounds rounds = new Rounds(new ArrayList<>(), new ArrayList<>());
        // Three JVMs share the cores with their compilers, so the warm-up is long.
        int warmUps = effort.quick ? 6 : 15;
        for (int round = -warmUps; round < 2 * effort.leastRounds() - 1; round++) {
            Tally one = first.apply(SPELL).verified();
            Tally other = second.apply(SPELL).verified();
            if (round >= 0) {
                rounds.first.add(one);
                rounds.second.add(other);
            }
        }
        return rounds;
    }

    Comparison compare(ToDoubleFunction<Tally> measure) {
        return Comparison.of(
                first.stream().mapToDouble(measure).toArray(),
                second.stream().mapToDouble(measure).toArray());
    }
}
