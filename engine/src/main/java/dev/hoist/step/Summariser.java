package dev.hoist.step;

import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Mixture;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.methods.Marginal;
import dev.hoist.symbolic.methods.Moments;
import dev.hoist.symbolic.methods.SemiSymbolic;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out one particle's posterior for each output. It works on copies of the state, so the state is unchanged. */
final class Summariser {
    /** Stands for a moment that does not exist. */
    private static final Num NONE = Num.of(Double.NaN);

    private record Leaf(Expr expr, Type type, Origin output) {}

    private final OutputForm form;
    private final boolean quantiles;

    private final List<@Nullable Leaf> leaves = new ArrayList<>();
    private final List<Leaf> listLeaves = new ArrayList<>();
    private final List<Integer> unpredicted = new ArrayList<>();
    private final List<SummaryLayout.Mixed> mixtures = new ArrayList<>();
    private final List<Num> numbers = new ArrayList<>();
    private final List<DrawRecord> draws = new ArrayList<>();
    private final Set<Integer> faultedLeaves = new HashSet<>();
    private @Nullable Fault fault;

    Summariser(OutputForm form, boolean quantiles) {
        this.form = form;
        this.quantiles = quantiles;
    }

    /** Takes the next column's value, whose numbers are all defined. */
    void add(OutputForm.Column column, Value value) {
        collect(value, column.type(), column.origin(), false);
    }

    /** Passes over the next column. */
    void skip(int column) {
        unpredicted.add(column);
        leaves.addAll(Collections.nCopies(
                InputLayout.missingWidth(form.columns().get(column).type()), null));
    }

    private void collect(Value value, Type type, Origin output, boolean inList) {
        List<Type> types = InputLayout.itemsOf(type);
        if (types == null) {
            boolean isList = type instanceof Type.ListOf;
            Leaf leaf = isList
                    ? new Leaf(Constant.of(((Compound) value).size()), Type.Scalar.INT, output)
                    : new Leaf(unwrapped(value), type, output);
            if (inList) {
                listLeaves.add(leaf);
            } else {
                leaves.add(leaf);
            }
            if (type instanceof Type.ListOf list) {
                ((Compound) value).items().forEach(item -> collect(item, list.item(), output, true));
            }
            return;
        }
        for (int i = 0; i < types.size(); i++) {
            collect(((Compound) value).get(i), types.get(i), output, inList);
        }
    }

    private static Expr unwrapped(Value value) {
        return value instanceof Compound single ? unwrapped(single.get(0)) : (Expr) value;
    }

    /** Rewrites the numbers that have been taken. */
    void replaceAll(UnaryOperator<Expr> function) {
        leaves.replaceAll(leaf -> leaf == null ? null : new Leaf(function.apply(leaf.expr), leaf.type, leaf.output));
        listLeaves.replaceAll(leaf -> new Leaf(function.apply(leaf.expr), leaf.type, leaf.output));
    }

    /** The variables that the columns mention. */
    Stream<RandomVariable> variables() {
        return Stream.concat(leaves.stream(), listLeaves.stream())
                .flatMap(leaf -> leaf == null ? Stream.empty() : leaf.expr.variables().stream());
    }

    /** The summary's numbers, after which {@link #layout} describes them. */
    List<Num> summarise(SymbolicState state, DrawRecorder recorder) {
        SemiSymbolic source = new SemiSymbolic(state, recorder, drawn -> draws.add(drawn.forASummary()));
        numbers.addAll(Collections.nCopies(form.width() + 2 * listLeaves.size(), NONE));
        leaves.addAll(listLeaves);
        summariseJointly(source, form.covaried());
        Set<Integer> done = new HashSet<>(form.covaried());
        for (int leaf = 0; leaf < leaves.size(); leaf++) {
            if (leaves.get(leaf) != null && !done.contains(leaf)) {
                summariseJointly(source, List.of(leaf));
            }
        }
        return numbers;
    }

    OutputForm form() {
        return form;
    }

    /** Any link's row must have been added to the summary's numbers. */
    SummaryLayout layout(@Nullable Shape link) {
        return new SummaryLayout(
                numbers.size(),
                listLeaves.size(),
                List.copyOf(mixtures),
                List.copyOf(unpredicted),
                Set.copyOf(faultedLeaves),
                link);
    }

    List<DrawRecord> draws() {
        return draws.stream().distinct().toList();
    }

    /** The first fault that left a leaf without a summary. */
    @Nullable
    Fault fault() {
        return fault;
    }

    /**
     * Summarises these leaves in one copy of the state, so they share their draws, as a covariance needs. Other leaves
     * each get their own copy, so that a draw made for one adds no noise to another.
     */
    private void summariseJointly(SemiSymbolic source, List<Integer> indices) {
        if (indices.isEmpty()) {
            return;
        }
        SemiSymbolic fork = source.fork();
        int drawsBefore = draws.size();
        List<Integer> remaining = new ArrayList<>(indices);
        while (!remaining.isEmpty()) {
            try {
                summariseIn(fork, remaining, drawsBefore);
                return;
            } catch (Fault found) {
                if (found.kind() != Fault.Kind.BAD_PARAMETER || draws.size() == drawsBefore) {
                    throw found;
                }
                // The other leaves keep the same draws. Fresh ones would bias them against the values that fail.
                List<Integer> undefined = remaining.stream()
                        .filter(index -> Undefined.in(fork.state().eval(leaf(index).expr)) != null)
                        .toList();
                List<Integer> failed = undefined.isEmpty() ? List.copyOf(remaining) : undefined;
                failed.forEach(index -> leaveOut(index, found));
                remaining.removeAll(failed);
            }
        }
    }

    private void summariseIn(SemiSymbolic fork, List<Integer> indices, int drawsBefore) {
        Moments moments =
                Moments.of(fork, indices.stream().map(index -> leaf(index).expr).toList(), leaf(indices.get(0)).output);
        for (int i = 0; i < indices.size(); i++) {
            int index = indices.get(i);
            Leaf leaf = leaf(index);
            Num mean = Objects.requireNonNullElse(moments.mean(i), NONE);
            // A bool's variance follows from its mean, so the kernel is spared it.
            Num variance = leaf.type == Type.Scalar.BOOL
                    ? Num.ZERO
                    : Objects.requireNonNullElse(moments.covariance(i, i), NONE);
            if (draws.size() > drawsBefore && !(isFinite(mean) && isFinite(variance))) {
                leaveOut(
                        index,
                        new Fault(
                                Fault.Kind.BAD_PARAMETER,
                                leaf.output.line(),
                                "an overflow: the output " + leaf.output + " would be " + mean));
                continue;
            }
            numbers.set(form.placeOf(index), mean);
            numbers.set(form.placeOf(index) + 1, variance);
            for (int j = 0; j < i; j++) {
                if (!faultedLeaves.contains(indices.get(j))) {
                    numbers.set(
                            form.placeOf(index, indices.get(j)),
                            Objects.requireNonNullElse(moments.covariance(i, j), NONE));
                }
            }
            addDistribution(index, leaf, fork);
        }
    }

    private static boolean isFinite(Num moment) {
        return isNone(moment) || moment.isFinite().holds();
    }

    private Leaf leaf(int index) {
        return Objects.requireNonNull(leaves.get(index));
    }

    private void leaveOut(int index, Fault cause) {
        faultedLeaves.add(index);
        fault = fault != null ? fault : cause;
    }

    private void addDistribution(int index, Leaf leaf, SemiSymbolic fork) {
        boolean isFloat = leaf.type == Type.Scalar.FLOAT;
        if (!form.isOfReadings() && (leaf.type == Type.Scalar.BOOL || (isFloat && !quantiles))) {
            return;
        }
        // An int's probabilities are left out if they would need a draw, since that would make the reply inexact.
        List<Marginal.Part> parts = leaf.type == Type.Scalar.INT && !form.isOfReadings()
                ? fork.withoutDrawing(own -> Marginal.of(own, leaf.expr, leaf.output))
                : Marginal.of(fork.fork(), leaf.expr, leaf.output);
        if (parts == null) {
            return;
        }
        List<SummaryLayout.Part> described = new ArrayList<>();
        int mostListed = leaf.type instanceof Type.EnumOf cases ? cases.cases().size() : Mixture.MAX_LISTED;
        mixtures.add(new SummaryLayout.Mixed(index, isFloat ? 0 : mostListed, numbers.size(), described));
        for (Marginal.Part part : parts) {
            described.add(
                    new SummaryLayout.Part(part.family(), part.parameters().size()));
            numbers.add(part.weight());
            numbers.add(part.shift());
            if (part.family() != null) {
                numbers.add(part.scale());
                numbers.addAll(part.parameters());
            }
        }
    }

    /** Whether a number of the summary is the mark of a moment that does not exist, and so need not be finite. */
    @SuppressWarnings("ReferenceEquality")
    static boolean isNone(Num number) {
        return number == NONE;
    }
}
