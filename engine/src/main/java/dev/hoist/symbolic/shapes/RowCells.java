package dev.hoist.symbolic.shapes;

import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.util.List;

/** Some numbers of the particles of one shape, each of which is in the row or in the shape. Immutable. */
public final class RowCells {
    private final int[] columns;
    private final double[] constants;

    /** The numbers are those of a {@link #marked} particle. */
    public RowCells(List<Num> numbers) {
        columns = numbers.stream()
                .mapToInt(number -> number.isKnown() ? -1 : (int) number.peek())
                .toArray();
        constants = numbers.stream().mapToDouble(Num::peek).toArray();
    }

    /** A particle in which each number of the row is its own index. */
    public static Particle marked(Shape shape) {
        return shape.join(column -> Tape.silent().load(Op.ROW, column, column), new WorkBudget(Long.MAX_VALUE));
    }

    public void read(double[] rows, int offset, double[] into) {
        for (int i = 0; i < columns.length; i++) {
            into[i] = columns[i] < 0 ? constants[i] : rows[offset + columns[i]];
        }
    }
}
