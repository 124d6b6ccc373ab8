package dev.hoist.service.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hoist.Summary;
import java.io.IOException;
import java.util.List;

/** Writes the summary of one output, as posteriors and forecasts both give it. */
final class SummaryJson {
    private SummaryJson() {}

    static void write(JsonGenerator out, Summary summary) throws IOException {
        if (summary instanceof Summary.OfItems items) {
            Json.write(out, items.items());
            return;
        }
        if (summary instanceof Summary.OfRecord record) {
            Json.write(out, record.fields());
            return;
        }
        out.writeStartObject();
        if (summary instanceof Summary.OfFloat real) {
            Json.writeField(out, "mean", real.mean());
            Json.writeField(out, "variance", real.variance());
            if (!real.quantiles().isEmpty()) {
                Json.writeField(out, "quantiles", real.quantiles());
            }
        } else if (summary instanceof Summary.OfBool bool) {
            Json.writeField(out, "p", bool.p());
        } else if (summary instanceof Summary.OfInt whole) {
            Json.writeField(out, "mean", whole.mean());
            Json.writeField(out, "variance", whole.variance());
            if (!whole.probs().isEmpty()) {
                Json.writeField(out, "probs", whole.probs());
            }
        } else if (summary instanceof Summary.OfEnum cases) {
            Json.writeField(out, "probs", cases.probs());
        } else if (summary instanceof Summary.OfVector vector) {
            components(out, vector.components());
        } else {
            Summary.OfList list = (Summary.OfList) summary;
            Json.writeField(out, "length", list.length());
            Json.writeField(out, "items", list.items());
        }
        out.writeEndObject();
    }

    private static void components(JsonGenerator out, List<Summary.OfFloat> components) throws IOException {
        Json.writeField(
                out, "mean", components.stream().map(Summary.OfFloat::mean).toList());
        Json.writeField(
                out,
                "variance",
                components.stream().map(Summary.OfFloat::variance).toList());
        if (!components.isEmpty() && !components.get(0).quantiles().isEmpty()) {
            Json.writeField(
                    out,
                    "quantiles",
                    components.stream().map(Summary.OfFloat::quantiles).toList());
        }
    }
}
