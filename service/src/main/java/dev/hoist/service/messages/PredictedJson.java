package dev.hoist.service.messages;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hoist.Prediction;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a step's predictions by input, shaped as outputs are: a vector has an array for each of {@code mean},
 * {@code variance} and {@code z}, a matrix is an array of vectors, and a record is an object.
 */
public final class PredictedJson {
    private static final Pattern PART = Pattern.compile("\\[(\\d{1,9})]|\\.([^.\\[]+)");

    private PredictedJson() {}

    /** A number, or the fields or items that hold some. */
    private static final class Part {
        final Map<String, Part> fields = new LinkedHashMap<>();
        final List<@Nullable Part> items = new ArrayList<>();

        @Nullable
        Prediction number;

        Part field(String name) {
            return fields.computeIfAbsent(name, absent -> new Part());
        }

        Part item(int index) {
            while (items.size() <= index) {
                items.add(null);
            }
            Part item = items.get(index);
            if (item == null) {
                item = new Part();
                items.set(index, item);
            }
            return item;
        }
    }

    public static void write(JsonGenerator out, List<Prediction> predictions) throws IOException {
        Part root = new Part();
        for (Prediction prediction : predictions) {
            Part part = place(root, prediction);
            part.number = part.number == null ? prediction : part.number;
        }
        writeFields(out, root);
    }

    private static Part place(Part root, Prediction prediction) {
        String input = prediction.input();
        String name = prediction.name();
        if (input.isEmpty() || name.length() == input.length() || !name.startsWith(input)) {
            return root.field(name);
        }
        Part part = root.field(input);
        for (Matcher path = PART.matcher(name.substring(input.length())); path.find(); ) {
            part = path.group(1) != null ? part.item(Integer.parseInt(path.group(1))) : part.field(path.group(2));
        }
        return part;
    }

    private static void writePart(JsonGenerator out, @Nullable Part part) throws IOException {
        if (part == null) {
            out.writeNull();
        } else if (part.number != null) {
            out.writeStartObject();
            Json.writeField(out, "mean", part.number.mean());
            Json.writeField(out, "variance", part.number.variance());
            Json.writeField(out, "z", part.number.z());
            out.writeEndObject();
        } else if (part.items.isEmpty()) {
            writeFields(out, part);
        } else if (part.items.stream().allMatch(item -> item == null || item.number != null)) {
            out.writeStartObject();
            Json.writeField(out, "mean", each(part, Prediction::mean));
            Json.writeField(out, "variance", each(part, Prediction::variance));
            Json.writeField(out, "z", each(part, Prediction::z));
            out.writeEndObject();
        } else {
            out.writeStartArray();
            for (Part item : part.items) {
                writePart(out, item);
            }
            out.writeEndArray();
        }
    }

    private static void writeFields(JsonGenerator out, Part part) throws IOException {
        out.writeStartObject();
        for (Map.Entry<String, Part> field : part.fields.entrySet()) {
            out.writeFieldName(field.getKey());
            writePart(out, field.getValue());
        }
        out.writeEndObject();
    }

    private static List<Double> each(Part vector, ToDoubleFunction<Prediction> figure) {
        return vector.items.stream()
                .map(item -> item == null || item.number == null ? Double.NaN : figure.applyAsDouble(item.number))
                .toList();
    }
}
