package dev.hoist.step;

import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.shapes.Shape;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The structure of one particle's step, without its numbers. Particles with equal outcomes can share a kernel.
 *
 * @param shape the particle's next shape; null if it is ruled out
 * @param stateDraws the variables that were drawn in the state
 * @param summaryDraws those that were drawn in a copy of the state, to summarise an output
 * @param line where the readings ruled it out, or 0
 * @param faulted whether a fault ruled it out
 */
public record Outcome(
        @Nullable Shape shape,
        SummaryLayout layout,
        List<DrawRecord> stateDraws,
        List<DrawRecord> summaryDraws,
        ReadingKinds readings,
        int line,
        boolean faulted) {

    /** A particle that has this shape and has not just been stepped. With null, one that has been ruled out. */
    public static Outcome resting(@Nullable Shape shape) {
        return new Outcome(shape, SummaryLayout.NONE, List.of(), List.of(), ReadingKinds.NONE, 0, false);
    }

    static Outcome ruledOut(Set<DrawRecord> draws, int line, boolean faulted) {
        return new Outcome(null, SummaryLayout.NONE, List.copyOf(draws), List.of(), ReadingKinds.NONE, line, faulted);
    }

    /** Whether a fault ended the step, or left an output without a summary. */
    public boolean hasFault() {
        return faulted || !layout.faultedLeaves().isEmpty();
    }

    public int rowWidth() {
        return shape == null ? 0 : shape.width();
    }

    public boolean has(DrawRecord.Kind kind) {
        for (int i = 0; i < stateDraws.size(); i++) {
            if (stateDraws.get(i).kind() == kind) {
                return true;
            }
        }
        return false;
    }

    /** Whether anything kept the step from being exact. */
    public boolean draws() {
        return !stateDraws.isEmpty() || !summaryDraws.isEmpty();
    }
}
