package dev.hoist.symbolic.shapes;

import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.Num;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A settled particle without its numbers: what each slot holds, which variables there are, their families, and who
 * depends on whom. With a row of doubles it gives the particle back. Immutable.
 *
 * <p>It is a sequence of ints, some of which index its words and its constants. Snapshots store that sequence, so
 * docs/snapshot.md defines it, and a change to it is a change of format.
 */
public final class Shape {
    static final int EMPTY = 0;
    static final int NOTHING_YET = 1;
    static final int COMPOUND = 2;
    static final int NUMBER = 3;
    static final int AFFINE = 4;
    static final int TABLE = 5;
    static final int REFERENCE = 6;
    static final int APPLICATION = 7;
    /** Comes before the value of a slot that is {@link Particle#outgrown outgrown}. */
    static final int OUTGROWN = 8;
    /** In place of a constant's index: the next number of the row. */
    static final int FROM_ROW = -1;

    private final int[] code;
    private final List<String> words;
    private final List<Double> constants;
    private final int width;
    private final int[][] slotColumns;
    private final @Nullable Shape second;
    private final int hash;

    Shape(int[] code, List<String> words, List<Double> constants, int width, int[][] slotColumns) {
        this(code, words, constants, width, slotColumns, null);
    }

    private Shape(
            int[] code,
            List<String> words,
            List<Double> constants,
            int width,
            int[][] slotColumns,
            @Nullable Shape second) {
        this.second = second;
        this.code = code;
        this.words = words;
        this.constants = constants;
        this.width = width;
        this.slotColumns = slotColumns;
        this.hash = 31 * (31 * Arrays.hashCode(code) + words.hashCode())
                + constants.hashCode()
                + (second == null ? 0 : 961 * second.hash);
    }

    /** A shape and the numbers that go with it. */
    public record Split(Shape shape, List<Num> row) {}

    /** The shape before the first step. */
    public static Shape initial(int slots) {
        return split(new Particle(
                        Collections.nCopies(slots, null),
                        new BitSet(),
                        new SymbolicState(new WorkBudget(Long.MAX_VALUE))))
                .shape();
    }

    /** The shape of two particles whose rows lie one after the other. It {@link #join joins} as the first does. */
    public static Shape pair(Shape first, Shape second) {
        return new Shape(
                first.code, first.words, first.constants, first.width + second.width, first.slotColumns, second);
    }

    /** The second shape of a {@link #pair}. */
    public Shape second() {
        return Objects.requireNonNull(second);
    }

    /** Takes a settled particle apart. */
    public static Split split(Particle particle) {
        return new ShapeWriter(particle, 0).write();
    }

    /** As {@link #split}, for a particle in which no number counts steps. It keeps the 1 of a 1 − p, which a rule needs. */
    public static Split splitKeepingOnes(Particle particle) {
        return new ShapeWriter(particle, 1).write();
    }

    /** Builds a particle, asking for each number of the row in turn. */
    public Particle join(IntFunction<Num> row, WorkBudget budget) {
        return new ShapeReader(code, words, constants, row, budget).read();
    }

    /** Builds a particle from a shape that was stored. Throws an unchecked exception if that is not well formed. */
    public static Particle join(
            int[] code, List<String> words, List<Double> constants, IntFunction<Num> row, WorkBudget budget) {
        ShapeReader reader = new ShapeReader(code, words, constants, row, budget);
        Particle particle = reader.read();
        reader.verify();
        return particle;
    }

    public int[] code() {
        return code.clone();
    }

    public List<String> words() {
        return words;
    }

    public List<Double> constants() {
        return constants;
    }

    /** How many random variables it has. */
    public int variables() {
        return code[1 + 2 * code[0]];
    }

    /** How many numbers a row has. */
    public int width() {
        return width;
    }

    /** Where in the row the slot's plain numbers are, first to last. The caller must not write to it. */
    public int[] columnsOf(int slot) {
        return slotColumns[slot];
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Shape that
                && hash == that.hash
                && Arrays.equals(code, that.code)
                && words.equals(that.words)
                && constants.equals(that.constants)
                && Objects.equals(second, that.second);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
