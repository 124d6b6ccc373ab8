package dev.hoist.fitting.constants;

import dev.hoist.compile.program.Operation;
import dev.hoist.step.InputLayout;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Counts the steps at which a model has something to observe. */
public final class ReadingCount {
    private ReadingCount() {}

    public static long of(Dataflow flow, List<Series> all) {
        int[] places = places(flow);
        long count = 0;
        for (Series series : all) {
            for (int step = 0; step < series.steps(); step++) {
                count += places.length == 0 || hasAny(series.tick(step), places) ? 1 : 0;
            }
        }
        return count;
    }

    private static boolean hasAny(double[] tick, int[] places) {
        for (int place : places) {
            if (!Double.isNaN(tick[place])) {
                return true;
            }
        }
        return false;
    }

    /** Where the observed inputs lie in a tick. None if one has a list in it, since even an empty list is a reading. */
    private static int[] places(Dataflow flow) {
        BitSet observed = flow.inputsOf(flow.scorings.stream()
                .flatMap(scoring -> scoring.operation() instanceof Operation.Observe observe
                        ? Stream.of(observe.value())
                        : scoring.operation() instanceof Operation.Factor factor
                                ? Stream.of(factor.logWeight())
                                : Stream.<Integer>empty())
                .toList());
        InputLayout layout = new InputLayout(flow.program.inputs());
        if (observed.stream().anyMatch(input -> layout.offset(input) < 0)) {
            return new int[0];
        }
        return observed.stream()
                .flatMap(input -> IntStream.range(
                                0, InputLayout.missingWidth(layout.inputs().get(input)))
                        .map(number -> layout.offset(input) + number))
                .toArray();
    }
}
