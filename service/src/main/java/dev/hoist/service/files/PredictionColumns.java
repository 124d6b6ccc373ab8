package dev.hoist.service.files;

import dev.hoist.Model;
import dev.hoist.Prediction;
import dev.hoist.ValueType;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Adds a step's predictions to its CSV row. The first row fixes the columns, so it also gets empty ones for the readings
 * that may come only later.
 */
public final class PredictionColumns {
    private final List<Model.Input> inputs;
    private final Consumer<String> notices;
    private final Set<String> names = new LinkedHashSet<>();
    private final Set<String> unplaced = new HashSet<>();
    private boolean fixed;

    public PredictionColumns(List<Model.Input> inputs, Consumer<String> notices) {
        this.inputs = inputs;
        this.notices = notices;
    }

    public void addTo(Map<String, @Nullable Object> row, List<Prediction> predictions) {
        if (!fixed) {
            fixed = true;
            predictions.forEach(prediction -> names.add(prediction.name()));
            for (Model.Input input : inputs) {
                if (predictions.isEmpty()
                        || (input.signal()
                                && predictions.stream()
                                        .noneMatch(seen -> seen.input().equals(input.name())))) {
                    addNames(input.name(), input.type());
                }
            }
            names.forEach(name -> put(row, name, Double.NaN, Double.NaN, Double.NaN));
        }
        for (Prediction prediction : predictions) {
            if (names.contains(prediction.name())) {
                put(row, prediction.name(), prediction.mean(), prediction.variance(), prediction.z());
            } else if (unplaced.add(prediction.name())) {
                notices.accept(prediction.name() + " was not observed at the first step, so its predictions have no"
                        + " columns; --format jsonl has them");
            }
        }
    }

    private static void put(Map<String, @Nullable Object> row, String name, double mean, double variance, double z) {
        row.put("predicted." + name + "_mean", mean);
        row.put("predicted." + name + "_var", variance);
        row.put("predicted." + name + "_z", z);
    }

    private void addNames(String name, ValueType type) {
        if (type instanceof ValueType.Scalar) {
            names.add(name);
        } else if (type instanceof ValueType.ArrayOf array) {
            for (int i = 0; i < array.size(); i++) {
                addNames(name + "[" + i + "]", array.item());
            }
        } else if (type instanceof ValueType.TupleOf tuple) {
            for (int i = 0; i < tuple.items().size(); i++) {
                addNames(name + "[" + i + "]", tuple.items().get(i));
            }
        } else if (type instanceof ValueType.RecordOf record) {
            record.fields().forEach((field, inner) -> addNames(name + "." + field, inner));
        }
    }
}
