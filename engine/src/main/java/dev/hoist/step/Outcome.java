package dev.hoist.step;

import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.shapes.Shape;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The structure of one particle's step, without its numbers. Particles with equal outcomes can share a kernel.
 *
 * @param shape the particle's next shape; null if the readings ruled it out, at {@code line}
 * @param stateDraws the variables that were drawn in the state
 * @param summaryDraws those that were drawn in a copy of the state, to summarise an output
 */
public record Outcome(
        @Nullable Shape shape,
        SummaryLayout layout,
        List<DrawRecord> stateDraws,
        List<DrawRecord> summaryDraws,
        int line) {
    /** A particle that has this shape and has not just been stepped. With null, one that has been ruled out. */
    public static Outcome resting(@Nullable Shape shape) {
        return new Outcome(shape, SummaryLayout.NONE, List.of(), List.of(), 0);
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
