package dev.hoist.step;

import dev.hoist.compile.Program;
import dev.hoist.compile.Type;
import dev.hoist.symbolic.Origin;
import java.util.ArrayList;
import java.util.List;

/**
 * What every particle's summary of a step begins with. The numbers in the outputs are its <em>leaves</em>, first to
 * last, and a list counts as one, its length. A summary has a mean and a variance for each leaf; then, if asked for, the
 * covariances of the float leaves below the diagonal, by rows. A {@link Layout} describes the rest.
 */
public final class OutputForm {
    /** An output, or with {@code input} at least 0 the prediction of that input. */
    public record Column(Origin origin, Type type, int input) {}

    private final List<Column> columns = new ArrayList<>();
    private final List<Integer> firstLeaves = new ArrayList<>();
    private final List<Integer> covaried = new ArrayList<>();
    private final List<String> covariedNames = new ArrayList<>();
    private final boolean covariance;
    private final boolean predicts;
    private final int[] scalarLeaves;
    private final boolean[] bools;
    private final int width;
    private int leaves;

    OutputForm(Program program, Variant variant) {
        this.covariance = variant.covariance();
        for (Program.Output output : program.outputs()) {
            add(new Column(new Origin(output.name(), output.position().line()), output.type(), -1));
        }
        for (int i = 0;
                variant.mode() != Variant.Mode.FILTER && i < program.inputs().size();
                i++) {
            Program.Input input = program.inputs().get(i);
            if (!InputLayout.hasList(input.type())) {
                add(new Column(new Origin(input.name(), 0), input.type(), i));
            }
        }
        predicts = variant.mode() != Variant.Mode.FILTER;
        width = 2 * leaves + covaried.size() * (covaried.size() - 1) / 2;
        scalarLeaves = new int[columns.size()];
        bools = new boolean[columns.size()];
        for (int i = 0; i < scalarLeaves.length; i++) {
            scalarLeaves[i] = columns.get(i).type instanceof Type.Scalar ? firstLeaves.get(i) : -1;
            bools[i] = columns.get(i).type == Type.Scalar.BOOL;
        }
    }

    private void add(Column column) {
        columns.add(column);
        firstLeaves.add(leaves);
        count(column.type, column.origin.name());
    }

    private void count(Type type, String name) {
        List<Type> items = InputLayout.itemsOf(type);
        if (items == null) {
            if (covariance && type == Type.Scalar.FLOAT) {
                covaried.add(leaves);
                covariedNames.add(name);
            }
            leaves++;
            return;
        }
        for (int i = 0; i < items.size(); i++) {
            count(
                    items.get(i),
                    name
                            + (type instanceof Type.RecordOf record
                                    ? "." + record.fields().get(i)
                                    : "[" + i + "]"));
        }
    }

    public List<Column> columns() {
        return columns;
    }

    public int firstLeaf(int column) {
        return firstLeaves.get(column);
    }

    public int leaves() {
        return leaves;
    }

    /** The leaves in the covariance; none unless it is asked for. */
    public List<Integer> covaried() {
        return covaried;
    }

    public List<String> covariedNames() {
        return covariedNames;
    }

    /** How many numbers the means, variances and covariances take. */
    public int width() {
        return width;
    }

    /** Where a leaf's mean lies, with its variance after it. Leaves inside lists are numbered on from the others. */
    public int placeOf(int leaf) {
        return leaf < leaves ? 2 * leaf : width + 2 * (leaf - leaves);
    }

    public boolean hasPredictions() {
        return predicts;
    }

    /** The leaf of a column that is a float, an int or a bool; -1 for any other. */
    public int scalarLeaf(int column) {
        return scalarLeaves[column];
    }

    public boolean isBool(int column) {
        return bools[column];
    }
}
