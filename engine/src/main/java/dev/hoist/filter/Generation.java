package dev.hoist.filter;

import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Rows;
import dev.hoist.step.Outcome;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One step of a filter, as a smoother needs it: the branches that the particles took, and which of them the next
 * particles came from. The filter fills it in, and readers must not write to its arrays.
 */
public final class Generation {
    /** A copy of some rows, each with its outcome. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Copy(Outcome[] outcomes, double[] numbers, int stride) {
        static Copy of(Particles particles, Rows rows) {
            Outcome[] outcomes = new Outcome[particles.count()];
            Arrays.setAll(outcomes, particles::outcome);
            return new Copy(outcomes, Arrays.copyOf(rows.numbers(), particles.count() * rows.stride()), rows.stride());
        }

        long bytes() {
            return (long) Double.BYTES * (outcomes.length + numbers.length);
        }
    }

    /** For each branch, the one that took it in, which may be itself; and the branches' rows before and after. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Merges(int[] hosts, Copy before, Copy after) {}

    private final Copy summaries;
    private final double[] logWeights;
    private final int[] parents;
    private int @Nullable [] origins;

    @Nullable
    Merges merges;

    boolean crowded;

    Generation(Particles branches, Rows summaries, IntUnaryOperator parentOf) {
        this.summaries = Copy.of(branches, summaries);
        this.logWeights =
                branches.count() == 1 ? new double[1] : Arrays.copyOf(branches.logWeights(), branches.count());
        this.parents = new int[branches.count()];
        Arrays.setAll(parents, parentOf);
    }

    /** A step of a single particle, whose summary is in this array. */
    public Generation(Outcome outcome, double[] summary) {
        this.summaries = new Copy(new Outcome[] {outcome}, summary, summary.length);
        this.logWeights = new double[1];
        this.parents = new int[1];
    }

    /** Notes that the particles are now copies of these among them. */
    void select(int[] chosen, int count) {
        int[] selected = new int[count];
        Arrays.setAll(selected, i -> originOf(chosen[i]));
        origins = selected;
    }

    public int branches() {
        return parents.length;
    }

    /** Each branch's summary, which ends with its link. */
    public Copy summaries() {
        return summaries;
    }

    public double logWeight(int branch) {
        return logWeights[branch];
    }

    /** The particle of the step before from which a branch came. */
    public int parentOf(int branch) {
        return parents[branch];
    }

    /** The branch from which a particle of this step came. */
    public int originOf(int particle) {
        return origins == null ? particle : origins[particle];
    }

    /** Null if there were none. */
    public @Nullable Merges merges() {
        return merges;
    }

    /** Whether the particles are random draws, or were too many to keep. Their ancestors then thin out by chance. */
    public boolean isCrowded() {
        return crowded;
    }

    public long bytes() {
        long merged = merges == null ? 0 : merges.before.bytes() + merges.after.bytes();
        return 256 + 24L * parents.length + summaries.bytes() + merged;
    }
}
