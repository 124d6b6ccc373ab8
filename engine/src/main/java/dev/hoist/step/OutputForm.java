package dev.hoist.step;

import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.symbolic.expressions.Origin;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The layout of the first part of a summary, which is the same for every particle. Each scalar in the outputs is a
 * <em>leaf</em>; a list counts as one leaf, its length. A summary has a mean and a variance for each leaf, in order. If
 * they were asked for, the covariances of the float leaves follow: those below the diagonal, by rows. A
 * {@link SummaryLayout} describes the rest.
 */
public final class OutputForm {
    /** An output, or with {@code input} at least 0 the prediction of that input. */
    public record Column(Origin origin, Type type, int input) {}

    private final List<Column> columns = new ArrayList<>();
    private final List<Integer> covaried = new ArrayList<>();
    private final List<String> covariedNames = new ArrayList<>();
    private final List<Type> leafTypes = new ArrayList<>();
    private final boolean covariance;
    private final boolean predicts;
    private final boolean ofReadings;
    private final int[] firstLeaves;
    private final boolean[] scalars;
    private final int[] plainPlaces;
    private final boolean[] bools;
    private final int leaves;
    private final int width;

    OutputForm(Program program, ReadingList readings, Variant variant) {
        covariance = variant.covariance();
        predicts = variant.mode().predictsInputs();
        ofReadings = variant.mode() == Variant.Mode.PREDICT;
        for (ReadingList.Entry entry : ofReadings ? readings.entries() : List.<ReadingList.Entry>of()) {
            Column column = new Column(new Origin(entry.name(), 0), entry.type(), -1);
            columns.addAll(entry.place() < 0 ? List.of(column, column) : List.of(column));
        }
        boolean ofOutputs = !ofReadings && variant.mode() != Variant.Mode.LINK;
        for (Program.Output output : ofOutputs ? program.outputs() : List.<Program.Output>of()) {
            columns.add(new Column(new Origin(output.name(), output.position().line()), output.type(), -1));
        }
        for (int i = 0; predicts && i < program.inputs().size(); i++) {
            Program.Input input = program.inputs().get(i);
            if (!InputLayout.hasList(input.type())) {
                columns.add(new Column(new Origin(input.name(), 0), input.type(), i));
            }
        }
        firstLeaves = new int[columns.size() + 1];
        scalars = new boolean[columns.size()];
        for (int i = 0; i < columns.size(); i++) {
            count(columns.get(i).type, columns.get(i).origin.name());
            firstLeaves[i + 1] = leafTypes.size();
            scalars[i] = columns.get(i).type instanceof Type.Scalar;
        }
        leaves = leafTypes.size();
        width = 2 * leaves + covaried.size() * (covaried.size() - 1) / 2 + 1;
        plainPlaces = new int[columns.size()];
        Arrays.setAll(
                plainPlaces, i -> scalars[i] && columns.get(i).type != Type.Scalar.BOOL ? 2 * firstLeaves[i] : -1);
        bools = new boolean[leaves];
        for (int leaf = 0; leaf < leaves; leaf++) {
            bools[leaf] = leafTypes.get(leaf) == Type.Scalar.BOOL;
        }
    }

    private void count(Type type, String name) {
        List<Type> items = InputLayout.itemsOf(type);
        if (items == null) {
            if (covariance && type == Type.Scalar.FLOAT) {
                covaried.add(leafTypes.size());
                covariedNames.add(name);
            }
            leafTypes.add(type);
            return;
        }
        for (int i = 0; i < items.size(); i++) {
            count(items.get(i), nameOfItem(name, type, i));
        }
    }

    static String nameOfItem(String name, Type type, int item) {
        return name
                + (type instanceof Type.RecordOf record ? "." + record.fields().get(item) : "[" + item + "]");
    }

    public List<Column> columns() {
        return columns;
    }

    /** The index of the column's first leaf. For the column after the last, it is the number of leaves. */
    public int firstLeaf(int column) {
        return firstLeaves[column];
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

    /** Where the step's {@link Misfit#excess excess surprise} lies: after the means, the variances and the covariances. */
    public int misfitPlace() {
        return width - 1;
    }

    /** How many numbers all those take. */
    public int width() {
        return width;
    }

    /** Where a leaf's mean lies, with its variance after it. Leaves inside lists are numbered on from the others. */
    public int placeOf(int leaf) {
        return leaf < leaves ? 2 * leaf : width + 2 * (leaf - leaves);
    }

    public boolean hasLists() {
        return columns.stream().anyMatch(column -> InputLayout.hasList(column.type));
    }

    public boolean hasPredictions() {
        return predicts;
    }

    /** Whether the columns are those of a {@link ReadingList}, in place of the outputs. */
    public boolean isOfReadings() {
        return ofReadings;
    }

    public boolean hasCovariance() {
        return covariance;
    }

    /** Whether a column is a float, an int or a bool. */
    public boolean isScalar(int column) {
        return scalars[column];
    }

    /** Where the mean of a float or an int column lies; -1 for any other. */
    public int plainPlace(int column) {
        return plainPlaces[column];
    }

    public boolean isFloat(int leaf) {
        return leafTypes.get(leaf) == Type.Scalar.FLOAT;
    }

    public boolean isBool(int leaf) {
        return bools[leaf];
    }

    /** The place of the covariance of two {@link #covaried} leaves, of which {@code later} comes later. */
    public int placeOf(int later, int earlier) {
        int row = Collections.binarySearch(covaried(), later);
        return 2 * leaves() + row * (row - 1) / 2 + Collections.binarySearch(covaried(), earlier);
    }
}
