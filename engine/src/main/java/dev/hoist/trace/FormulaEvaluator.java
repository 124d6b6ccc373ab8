package dev.hoist.trace;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Evaluates one result of a {@link Formula} at a block of points, one operation at a time. What does not depend on the
 * point is computed once. One thread at a time may use it.
 */
public final class FormulaEvaluator {
    /** The most points in one call. */
    public static final int BLOCK = 64;

    private final TapeEntry[] entries;
    /** Where each entry's values start in {@link #values}. */
    private final int[] places;
    /** 1 for an entry that has a value for each point, and 0 for one that has the same for all. */
    private final int[] strides;

    private final int[] fixed;
    private final int[] varying;
    private final int[] guards;

    private final int output;
    private final double[] values;

    public FormulaEvaluator(Formula formula, int result) {
        entries = formula.entries().toArray(new TapeEntry[0]);
        output = formula.outputs().get(result);
        boolean[] needed = new boolean[entries.length];
        for (int i = entries.length - 1; i >= 0; i--) {
            needed[i] |= i == output || entries[i].op() == Op.GUARD;
            for (int j = 0; needed[i] && j < entries[i].op().arity(); j++) {
                needed[entries[i].operand(j)] = true;
            }
        }
        places = new int[entries.length];
        strides = new int[entries.length];
        int size = formula.variables() * BLOCK;
        for (int i = 0; i < entries.length; i++) {
            Op op = entries[i].op();
            strides[i] = op == Op.ROW ? 1 : 0;
            for (int j = 0; j < op.arity(); j++) {
                strides[i] |= strides[entries[i].operand(j)];
            }
            places[i] = op == Op.ROW ? entries[i].a() * BLOCK : size;
            size += !needed[i] || op == Op.ROW || op == Op.GUARD ? 0 : strides[i] == 1 ? BLOCK : 1;
        }
        values = new double[size];
        for (int i : select(i -> needed[i] && entries[i].op() == Op.CONSTANT)) {
            values[places[i]] = entries[i].constant();
        }
        fixed = select(
                i -> needed[i] && strides[i] == 0 && entries[i].op() != Op.GUARD && entries[i].op() != Op.CONSTANT);
        varying = select(i -> needed[i] && strides[i] == 1 && entries[i].op() != Op.GUARD && entries[i].op() != Op.ROW);
        guards = select(i -> entries[i].op() == Op.GUARD);
    }

    private int[] select(IntPredicate wanted) {
        return IntStream.range(0, entries.length).filter(wanted).toArray();
    }

    /** Takes the numbers that the step passes in, which start at {@code first}. */
    public void bind(double[] arguments, int first) {
        for (int i : fixed) {
            TapeEntry entry = entries[i];
            values[places[i]] = entry.op() == Op.INPUT
                    ? arguments[first + entry.a()]
                    : entry.op().apply(values[places[entry.a()]], values[places[entry.b()]], values[places[entry.c()]]);
        }
    }

    /** Sets one variable at one point of the block. */
    public void set(int variable, int point, double value) {
        values[variable * BLOCK + point] = value;
    }

    /** Evaluates the first {@code count} points, and writes the results from {@code results[first]} on. */
    public void evaluate(int count, double[] results, int first) {
        for (int i : varying) {
            compute(entries[i], places[i], places[i] + count);
        }
        for (int point = 0; point < count; point++) {
            results[first + point] = values[places[output] + point * strides[output]];
        }
        for (int i : guards) {
            int condition = entries[i].a();
            for (int point = 0; point < count; point++) {
                if (values[places[condition] + point * strides[condition]] == 0) {
                    results[first + point] = Double.NaN;
                }
            }
        }
    }

    /** The result for a formula of one variable. */
    public double at(double variable, double[] scratch) {
        set(0, 0, variable);
        evaluate(1, scratch, 0);
        return scratch[0];
    }

    /** The commonest operations have loops of their own, which spares a switch at each point. */
    private void compute(TapeEntry entry, int from, int to) {
        double[] v = values;
        int a = places[entry.a()];
        int b = places[entry.b()];
        int da = strides[entry.a()];
        int db = strides[entry.b()];
        switch (entry.op()) {
            case ADD -> {
                for (int i = from; i < to; i++, a += da, b += db) {
                    v[i] = v[a] + v[b];
                }
            }
            case SUBTRACT -> {
                for (int i = from; i < to; i++, a += da, b += db) {
                    v[i] = v[a] - v[b];
                }
            }
            case MULTIPLY -> {
                for (int i = from; i < to; i++, a += da, b += db) {
                    v[i] = v[a] * v[b];
                }
            }
            case DIVIDE -> {
                for (int i = from; i < to; i++, a += da, b += db) {
                    v[i] = v[a] / v[b];
                }
            }
            case SIN -> {
                for (int i = from; i < to; i++, a++) {
                    v[i] = Functions.sin(v[a]);
                }
            }
            case COS -> {
                for (int i = from; i < to; i++, a++) {
                    v[i] = Functions.cos(v[a]);
                }
            }
            case EXP -> {
                for (int i = from; i < to; i++, a++) {
                    v[i] = Functions.exp(v[a]);
                }
            }
            default -> {
                int c = places[entry.c()];
                int dc = strides[entry.c()];
                for (int i = from; i < to; i++, a += da, b += db, c += dc) {
                    v[i] = entry.op().apply(v[a], v[b], v[c]);
                }
            }
        }
    }
}
