package dev.hoist.impl;

import dev.hoist.Summary;
import dev.hoist.compile.program.Type;
import dev.hoist.filter.StepReport;
import dev.hoist.step.InputLayout;
import dev.hoist.step.OutputForm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/** Reads a report's leaves back into summaries. Columns with lists in them must be read in order. */
final class SummaryReader {
    private final OutputForm form;
    private final StepReport report;
    private int nextLeaf;
    private int nextListLeaf;

    SummaryReader(OutputForm form, StepReport report) {
        this.form = form;
        this.report = report;
        this.nextListLeaf = form.leaves();
    }

    /** Rounding can leave a sum of probabilities just outside their range. */
    static double probability(double sum) {
        return Math.max(0, Math.min(1, sum));
    }

    Summary column(int column) {
        nextLeaf = form.firstLeaf(column);
        return read(form.columns().get(column).type(), false);
    }

    private Summary read(Type type, boolean inList) {
        List<Type> types = InputLayout.itemsOf(type);
        if (types == null) {
            return leaf(type, inList ? nextListLeaf++ : nextLeaf++);
        }
        List<Summary> items = new ArrayList<>();
        types.forEach(item -> items.add(read(item, inList)));
        if (type instanceof Type.RecordOf record) {
            return new Summary.OfRecord(Values.byField(record, items::get));
        }
        return type instanceof Type.ArrayOf array && array.item() == Type.Scalar.FLOAT
                ? new Summary.OfVector(
                        items.stream().map(Summary.OfFloat.class::cast).toList())
                : new Summary.OfItems(List.copyOf(items));
    }

    private Summary leaf(Type type, int leaf) {
        int place = form.placeOf(leaf);
        double mean = report.moment(place);
        double variance = report.moment(place + 1);
        if (type == Type.Scalar.FLOAT) {
            return new Summary.OfFloat(mean, variance, report.quantiles(leaf));
        } else if (type == Type.Scalar.BOOL) {
            return new Summary.OfBool(probability(mean));
        }
        SortedMap<Long, Double> listed = report.probabilities(leaf);
        if (type instanceof Type.EnumOf enumeration) {
            Map<String, Double> probabilities = new LinkedHashMap<>();
            for (String name : enumeration.cases()) {
                probabilities.put(
                        name, listed.getOrDefault((long) probabilities.size(), Double.isNaN(mean) ? mean : 0.0));
            }
            return new Summary.OfEnum(Collections.unmodifiableMap(probabilities));
        }
        Summary.OfInt number = new Summary.OfInt(mean, variance, Collections.unmodifiableMap(listed));
        if (!(type instanceof Type.ListOf list)) {
            return number;
        }
        List<Summary> items = new ArrayList<>();
        for (int i = (int) report.heaviestMoment(place); i > 0; i--) {
            items.add(read(list.item(), true));
        }
        return new Summary.OfList(number, List.copyOf(items));
    }
}
