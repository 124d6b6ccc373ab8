package dev.hoist.step;

import dev.hoist.compile.program.Operation;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code observe} does in a prediction: it conditions on nothing, and makes a variable for each reading. */
final class ReadingSampler {
    private final ReadingList readings;
    private final Sampler sampling;
    private final InputReader inputs;
    private final Map<Integer, Expr> leaves = new HashMap<>();

    ReadingSampler(ReadingList readings, Sampler sampling, InputReader inputs) {
        this.readings = readings;
        this.sampling = sampling;
        this.inputs = inputs;
    }

    /** What a leaf of the summary holds; null if the step did not observe it. */
    @Nullable
    Expr leaf(int index) {
        return leaves.get(index);
    }

    void observe(Operation.Observe observe, Value distribution, Value observed, Origin origin) {
        List<Expr> numbers = Compound.numbersOf(observed);
        List<@Nullable Integer> entries = new ArrayList<>();
        boolean wanted = false;
        for (Expr number : numbers) {
            Integer place = inputs.placeOf(number);
            Integer entry = place != null
                    ? readings.entryAt(place)
                    : numbers.size() == 1 && isFormula(number) ? readings.entryOf(observe) : null;
            entries.add(entry);
            wanted |= entry != null;
        }
        List<Expr> values = wanted ? Compound.numbersOf(sampling.sample(distribution, origin)) : List.of();
        if (values.size() != numbers.size() || Undefined.in(values) != null) {
            return;
        }
        for (int i = 0; i < numbers.size(); i++) {
            Integer entry = entries.get(i);
            if (entry != null
                    && leaves.putIfAbsent(readings.leafOf(entry), values.get(i)) == null
                    && readings.entries().get(entry).place() < 0
                    && numbers.get(i) instanceof Constant value) {
                leaves.put(readings.leafOf(entry) + 1, value);
            }
        }
    }

    /** A number that is written in the model is a constraint, and no reading. */
    private static boolean isFormula(Expr number) {
        return number instanceof Constant constant
                ? !constant.number().isKnown()
                : number instanceof Undefined undefined && undefined.kind() == Undefined.Kind.MISSING;
    }
}
