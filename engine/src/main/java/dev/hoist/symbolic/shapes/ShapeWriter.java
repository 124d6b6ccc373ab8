package dev.hoist.symbolic.shapes;

import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.state.DelayedForest;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Splits a particle into a {@link Shape} and a row. Variables are numbered as memory first mentions them. */
final class ShapeWriter {
    /**
     * Known ints up to this in a slot's table are stored in the shape, not the row, so comparing them needs no guard.
     */
    private static final int MAX_SHAPE_INT = 64;

    private final Particle particle;
    private final int largestOffset;
    private final Map<RandomVariable, RandomVariable> renamed = new LinkedHashMap<>();
    private final IntStream.Builder code = IntStream.builder();
    private final Map<String, Integer> words = new LinkedHashMap<>();
    private final Map<Double, Integer> constants = new LinkedHashMap<>();
    private final List<Num> row = new ArrayList<>();
    private IntStream.Builder plainColumns = IntStream.builder();

    ShapeWriter(Particle particle, int largestOffset) {
        this.largestOffset = largestOffset;
        this.particle = particle;
    }

    Shape.Split write() {
        for (Value value : particle.memory()) {
            if (value != null) {
                Compound.forEach(value, expr -> expr.variables().forEach(this::number));
            }
        }
        List<Integer> nodes = writeNodes();
        code.add(renamed.size());
        for (RandomVariable variable : renamed.keySet()) {
            code.add(variable.values());
            code.add(Collections.binarySearch(nodes, variable.node()));
            word(variable.origin().name());
            code.add(variable.origin().line());
        }
        int[][] slotColumns = new int[particle.memory().size()][];
        code.add(slotColumns.length);
        for (int slot = 0; slot < slotColumns.length; slot++) {
            plainColumns = IntStream.builder();
            if (particle.outgrown().get(slot)) {
                code.add(Shape.OUTGROWN);
            }
            value(particle.memory().get(slot));
            slotColumns[slot] = plainColumns.build().toArray();
        }
        for (RandomVariable variable : renamed.keySet()) {
            Law law = particle.state().law(variable);
            word(law.family().name());
            code.add(law.parameters().size());
            law.parameters().forEach(parameter -> expr(rename(parameter), 1));
        }
        particle.state().budget().spend(row.size());
        return new Shape.Split(
                new Shape(
                        code.build().toArray(),
                        List.copyOf(words.keySet()),
                        List.copyOf(constants.keySet()),
                        row.size(),
                        slotColumns),
                row);
    }

    private void number(RandomVariable variable) {
        renamed.putIfAbsent(variable, new RandomVariable(renamed.size(), variable.values(), 0, variable.origin()));
    }

    private Expr rename(Expr expr) {
        return Substitution.rename(expr, variable -> Objects.requireNonNull(renamed.get(variable)));
    }

    /** Writes the nodes that still have a variable, and gives their old numbers, after a 0 for none. */
    private List<Integer> writeNodes() {
        TreeSet<Integer> live = new TreeSet<>(Set.of(0));
        renamed.keySet().forEach(variable -> live.add(variable.node()));
        List<Integer> order = new ArrayList<>(live);
        DelayedForest nodes = particle.state().nodes();
        code.add(order.size() - 1);
        for (int node : order.subList(1, order.size())) {
            int parent = nodes.parent(node);
            while (!live.contains(parent)) {
                parent = nodes.parent(parent);
            }
            code.add(Collections.binarySearch(order, parent));
            code.add(nodes.isMarginalized(node) ? 1 : 0);
        }
        return order;
    }

    private void value(@Nullable Value value) {
        if (value == null) {
            code.add(Shape.EMPTY);
        } else if (value instanceof Compound compound) {
            code.add(Shape.COMPOUND);
            word(compound.tag());
            code.add(compound.size());
            compound.items().forEach(this::value);
        } else if (value instanceof Constant constant) {
            // Even a known number goes in the row, or a counter would make a new shape at every step.
            plainColumns.add(row.size());
            code.add(Shape.NUMBER);
            toRow(constant.number());
        } else if (Undefined.NOTHING_YET.equals(value)) {
            code.add(Shape.NOTHING_YET);
        } else {
            expr(rename((Expr) value), value instanceof Table ? MAX_SHAPE_INT : 1);
        }
    }

    private void expr(Expr expr, int largestKept) {
        if (expr instanceof Constant constant) {
            code.add(Shape.NUMBER);
            number(constant.number(), largestKept);
        } else if (expr instanceof Affine affine) {
            code.add(Shape.AFFINE);
            code.add(affine.terms().size());
            number(affine.offset(), largestOffset);
            for (Affine.Term term : affine.terms()) {
                number(term.coefficient(), 1);
                atom(term.atom());
            }
        } else if (expr instanceof Table table) {
            code.add(Shape.TABLE);
            code.add(table.scope().size());
            table.scope().forEach(variable -> code.add(variable.id()));
            table.cells().forEach(cell -> expr(cell, largestKept));
        } else {
            throw ((Undefined) expr).toFault(0, "a distribution");
        }
    }

    private void atom(Atom atom) {
        if (atom instanceof Atom.Reference reference) {
            code.add(Shape.REFERENCE);
            code.add(reference.variable().id());
            code.add(reference.component());
            return;
        }
        Atom.Application application = (Atom.Application) atom;
        code.add(Shape.APPLICATION);
        word(application.operator().name());
        code.add(application.line());
        code.add(application.operands().size());
        application.operands().forEach(operand -> expr(operand, 1));
    }

    /** Small known ints stay in the shape, so later steps can still simplify arithmetic with 0 and 1. */
    private void number(Num number, int largestKept) {
        double value = number.peek();
        if (number.isKnown() && value == Math.rint(value) && Math.abs(value) <= largestKept) {
            code.add(constants.computeIfAbsent(value + 0.0, unused -> constants.size()));
        } else {
            toRow(number);
        }
    }

    private void toRow(Num number) {
        code.add(Shape.FROM_ROW);
        row.add(number);
    }

    private void word(String word) {
        code.add(words.computeIfAbsent(word, unused -> words.size()));
    }
}
