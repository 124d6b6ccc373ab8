package dev.hoist.load.tracker;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import dev.hoist.Tick;
import dev.hoist.ValueType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Hoist, through its public API. Filling the tick and reading the posterior are part of a step, as for any user. */
public final class EngineTracker implements Tracker {
    private final Filter filter;
    private final Tick tick;
    private final Model.Input[] inputs;
    /** A buffer for each input that is a vector or a tuple; empty for a number or a list. */
    private final double[][] buffers;

    private final boolean scalarInputs;
    private final boolean scalarOutputs;
    private final boolean oneVector;
    private final Estimate estimate;
    private long steps;
    private long compiledSteps;
    private boolean exact = true;

    public EngineTracker(Model model, FilterOptions options) {
        filter = model.newFilter(options);
        tick = model.newTick();
        inputs = model.inputs().toArray(Model.Input[]::new);
        buffers = Arrays.stream(inputs)
                .map(input -> new double[width(input.type(), 0)])
                .toArray(double[][]::new);
        scalarInputs = Arrays.stream(inputs).allMatch(in -> in.type() instanceof ValueType.Scalar && !in.signal());
        scalarOutputs = model.outputs().stream().allMatch(out -> out.type() instanceof ValueType.Scalar);
        oneVector = model.outputs().size() == 1 && model.outputs().get(0).type() instanceof ValueType.ArrayOf;
        estimate = new Estimate(
                model.outputs().stream().mapToInt(out -> width(out.type(), 1)).sum());
    }

    private static int width(ValueType type, int otherwise) {
        if (type instanceof ValueType.ArrayOf array) {
            return array.size();
        }
        return type instanceof ValueType.TupleOf tuple ? tuple.items().size() : otherwise;
    }

    @Override
    public Estimate step(double[] reading) {
        if (scalarInputs) {
            for (int i = 0; i < reading.length; i++) {
                tick.set(i, reading[i]);
            }
        } else {
            fill(reading);
        }
        Posterior posterior = filter.step(tick);
        steps++;
        compiledSteps += posterior.compiled() ? 1 : 0;
        exact &= posterior.exact();
        estimate.logLikelihood = posterior.logLikelihood();
        if (scalarOutputs) {
            for (int i = 0; i < estimate.mean.length; i++) {
                estimate.set(i, posterior.mean(i), posterior.variance(i));
            }
        } else if (oneVector) {
            for (int i = 0; i < estimate.mean.length; i++) {
                estimate.set(i, posterior.mean(0, i), posterior.variance(0, i));
            }
        } else {
            int next = 0;
            for (Summary summary : posterior.outputs().values()) {
                next = read(summary, next);
            }
        }
        return estimate;
    }

    private void fill(double[] reading) {
        tick.clear();
        int at = 0;
        for (int i = 0; i < inputs.length; i++) {
            double[] buffer = buffers[i];
            if (inputs[i].type() instanceof ValueType.ListOf) {
                double[][] points = new double[(reading.length - at) / 2][];
                for (int p = 0; p < points.length; p++, at += 2) {
                    points[p] = new double[] {reading[at], reading[at + 1]};
                }
                tick.set(inputs[i].name(), points);
            } else if (Double.isNaN(reading[at])) {
                at += Math.max(1, buffer.length);
            } else if (buffer.length == 0) {
                tick.set(i, reading[at++]);
            } else {
                System.arraycopy(reading, at, buffer, 0, buffer.length);
                tick.set(i, buffer);
                at += buffer.length;
            }
        }
    }

    /** Puts a summary's moments at {@code at}, and gives the next free place. */
    private int read(Summary summary, int at) {
        if (summary instanceof Summary.OfFloat number) {
            estimate.set(at++, number.mean(), number.variance());
        } else if (summary instanceof Summary.OfBool bool) {
            estimate.set(at++, bool.p(), bool.p() * (1 - bool.p()));
        } else if (summary instanceof Summary.OfInt position) {
            estimate.set(at++, position.mean(), position.variance());
            double[] positions = new double[estimate.mean.length - 1];
            position.probs().forEach((cell, p) -> positions[cell.intValue()] = p);
            estimate.positions = positions;
        } else if (summary instanceof Summary.OfVector vector) {
            for (Summary.OfFloat component : vector.components()) {
                estimate.set(at++, component.mean(), component.variance());
            }
        } else if (summary instanceof Summary.OfList list) {
            estimate.set(at++, list.length().mean(), list.length().variance());
            estimate.tracks = tracks(list.items());
        } else {
            for (Summary item : ((Summary.OfItems) summary).items()) {
                at = read(item, at);
            }
        }
        return at;
    }

    private static double[] tracks(List<Summary> items) {
        double[] tracks = new double[Estimate.TRACK_WIDTH * items.size()];
        int at = 0;
        for (Summary item : items) {
            Map<String, Summary> fields = ((Summary.OfRecord) item).fields();
            Summary.OfVector state = (Summary.OfVector) Objects.requireNonNull(fields.get("state"));
            tracks[at++] = ((Summary.OfInt) Objects.requireNonNull(fields.get("id"))).mean();
            tracks[at++] = state.components().get(0).mean();
            tracks[at++] = state.components().get(1).mean();
        }
        return tracks;
    }

    @Override
    public void reset() {
        filter.reset();
        steps = 0;
        compiledSteps = 0;
        exact = true;
    }

    /** The share of the steps since the last reset that ran in compiled kernels. */
    public double compiledShare() {
        return (double) compiledSteps / steps;
    }

    /** Whether no step since the last reset drew anything. */
    public boolean exact() {
        return exact;
    }
}
