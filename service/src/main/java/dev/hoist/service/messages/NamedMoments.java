package dev.hoist.service.messages;

import dev.hoist.Forecast;
import dev.hoist.Prediction;
import dev.hoist.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * One number in a summary, under a name such as {@code x[0]}.
 *
 * @param probability whether the mean is that of a bool, or of an enumeration's case
 */
public record NamedMoments(String name, double mean, double variance, boolean probability) {
    /** The numbers in all the summaries. A list gives its length. */
    public static List<NamedMoments> of(Map<String, Summary> summaries) {
        List<NamedMoments> numbers = new ArrayList<>();
        summaries.forEach((name, summary) -> add(name, summary, numbers));
        return numbers;
    }

    /** What a forecast expects of the readings, in the form of a step whose readings are missing. */
    public static List<Prediction> predictions(Forecast forecast) {
        List<Prediction> predictions = new ArrayList<>();
        forecast.observations().forEach((input, summary) -> {
            for (NamedMoments number : of(Map.of(input, summary))) {
                predictions.add(new Prediction(
                        input, number.name, Double.NaN, number.mean, number.variance, Double.NaN, Double.NaN));
            }
        });
        return predictions;
    }

    private static void add(String name, Summary summary, List<NamedMoments> numbers) {
        if (summary instanceof Summary.OfFloat real) {
            numbers.add(new NamedMoments(name, real.mean(), real.variance(), false));
        } else if (summary instanceof Summary.OfInt whole) {
            numbers.add(new NamedMoments(name, whole.mean(), whole.variance(), false));
        } else if (summary instanceof Summary.OfBool bool) {
            numbers.add(ofProbability(name, bool.p()));
        } else if (summary instanceof Summary.OfEnum cases) {
            cases.probs().forEach((label, p) -> numbers.add(ofProbability(name + "." + label, p)));
        } else if (summary instanceof Summary.OfVector vector) {
            addEach(name, vector.components(), numbers);
        } else if (summary instanceof Summary.OfItems items) {
            addEach(name, items.items(), numbers);
        } else if (summary instanceof Summary.OfRecord record) {
            record.fields().forEach((field, inner) -> add(name + "." + field, inner, numbers));
        } else {
            add(name + ".length", ((Summary.OfList) summary).length(), numbers);
        }
    }

    private static void addEach(String name, List<? extends Summary> items, List<NamedMoments> numbers) {
        for (int i = 0; i < items.size(); i++) {
            add(name + "[" + i + "]", items.get(i), numbers);
        }
    }

    private static NamedMoments ofProbability(String name, double p) {
        return new NamedMoments(name, p, p * (1 - p), true);
    }
}
