package dev.hoist.impl;

import dev.hoist.FilterOptions;
import dev.hoist.MemoryBudget;
import dev.hoist.Method;
import dev.hoist.Simulation;
import dev.hoist.Summary;
import dev.hoist.Tick;
import dev.hoist.step.GivenReading;
import dev.hoist.step.Variant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The one implementation of {@link Simulation}: a bootstrap filter of one particle that draws what it would observe. */
public final class SimulatedStream implements Simulation {
    /** Keeps a filter with the same seed from drawing the very numbers that made its stream. */
    private static final long SEED_OFFSET = 0x53494d554c415445L;

    private final CompiledModel model;
    private final RunningFilter filter;

    SimulatedStream(CompiledModel model, FilterOptions options) {
        FilterOptions.Builder one = FilterOptions.builder()
                .method(Method.PF)
                .particles(1)
                .seed(options.seed() ^ SEED_OFFSET)
                .compiled(options.compiled());
        options.params().forEach(one::param);
        this.model = model;
        this.filter = new RunningFilter(model, one.build(), Variant.Mode.SIMULATE, new MemoryBudget(Long.MAX_VALUE));
    }

    @Override
    public Step next(Tick given) {
        double[] inputs = ArrayTick.numbersOf(given, model).clone();
        while (true) {
            try {
                ReportedPosterior step = Objects.requireNonNull(filter.step(inputs, false));
                return new Step(values(step.observations()), values(step.outputs()));
            } catch (GivenReading reading) {
                inputs[reading.place()] = Double.NaN;
            }
        }
    }

    private static Map<String, Object> values(Map<String, Summary> summaries) {
        Map<String, Object> values = new LinkedHashMap<>();
        summaries.forEach((name, summary) -> values.put(name, value(summary)));
        return Collections.unmodifiableMap(values);
    }

    /** The value in a summary of one particle with everything drawn, which has no spread. */
    private static Object value(Summary summary) {
        if (summary instanceof Summary.OfFloat number) {
            return number.mean();
        } else if (summary instanceof Summary.OfInt number) {
            return (long) number.mean();
        } else if (summary instanceof Summary.OfBool bool) {
            return bool.p() == 1;
        } else if (summary instanceof Summary.OfEnum cases) {
            return Collections.max(cases.probs().entrySet(), Map.Entry.comparingByValue())
                    .getKey();
        } else if (summary instanceof Summary.OfRecord record) {
            return values(record.fields());
        }
        List<? extends Summary> items = summary instanceof Summary.OfVector vector
                ? vector.components()
                : summary instanceof Summary.OfList list ? list.items() : ((Summary.OfItems) summary).items();
        return items.stream().map(SimulatedStream::value).toList();
    }
}
