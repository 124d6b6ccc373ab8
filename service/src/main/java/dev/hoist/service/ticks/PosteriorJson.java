package dev.hoist.service.ticks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hoist.Posterior;
import dev.hoist.Summary;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes posteriors. Files, requests and sockets all use it, which is why they give the same bytes. */
public final class PosteriorJson {
    private static final byte[] TAG = ",\"tag\":".getBytes(UTF_8);
    private static final byte[] SESSION = ",\"session\":".getBytes(UTF_8);
    private static final byte[] REPLAYED = ",\"replayed\":true".getBytes(UTF_8);

    private PosteriorJson() {}

    /** The posterior message, without what {@link #addressed} adds. */
    public static byte[] of(Posterior posterior) {
        return Json.written(out -> {
            out.writeStartObject();
            out.writeStringField("type", "posterior");
            out.writeNumberField("step", posterior.step());
            out.writeBooleanField("exact", posterior.exact());
            number(out, "log_likelihood", posterior.logLikelihood());
            if (posterior.ess().isPresent()) {
                number(out, "ess", posterior.ess().getAsDouble());
            }
            field(out, "outputs", posterior.outputs());
            Posterior.Covariance covariance = posterior.covariance().orElse(null);
            if (covariance != null) {
                field(out, "covariance", Json.object("names", covariance.names(), "matrix", covariance.matrix()));
            }
            if (!posterior.warnings().isEmpty()) {
                out.writeArrayFieldStart("warnings");
                for (Posterior.Warning warning : posterior.warnings()) {
                    Json.write(out, Json.object("code", warning.code(), "message", warning.message()));
                }
                out.writeEndArray();
            }
            out.writeEndObject();
        });
    }

    /** A posterior or an error message, with the fields that belong to one request. An empty tag is left out. */
    public static byte[] addressed(byte[] message, byte[] tag, @Nullable String session, boolean replayed) {
        if (tag.length == 0 && session == null && !replayed) {
            return message;
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream(message.length + tag.length + 64);
        out.write(message, 0, message.length - 1);
        if (tag.length > 0) {
            out.writeBytes(TAG);
            out.writeBytes(tag);
        }
        if (session != null) {
            out.writeBytes(SESSION);
            out.writeBytes(Json.bytes(session));
        }
        if (replayed) {
            out.writeBytes(REPLAYED);
        }
        out.write('}');
        return out.toByteArray();
    }

    /** A posterior message as it was when first sent. */
    public static String withoutReplayMark(String message) {
        String ending = new String(REPLAYED, UTF_8) + "}";
        return message.endsWith(ending) ? message.substring(0, message.length() - ending.length()) + "}" : message;
    }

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
            number(out, "mean", real.mean());
            number(out, "variance", real.variance());
            if (!real.quantiles().isEmpty()) {
                field(out, "quantiles", real.quantiles());
            }
        } else if (summary instanceof Summary.OfBool bool) {
            number(out, "p", bool.p());
        } else if (summary instanceof Summary.OfInt whole) {
            number(out, "mean", whole.mean());
            number(out, "variance", whole.variance());
            if (!whole.probs().isEmpty()) {
                field(out, "probs", whole.probs());
            }
        } else if (summary instanceof Summary.OfEnum cases) {
            field(out, "probs", cases.probs());
        } else if (summary instanceof Summary.OfVector vector) {
            components(out, vector.components());
        } else {
            Summary.OfList list = (Summary.OfList) summary;
            field(out, "length", list.length());
            field(out, "items", list.items());
        }
        out.writeEndObject();
    }

    private static void components(JsonGenerator out, List<Summary.OfFloat> components) throws IOException {
        field(out, "mean", components.stream().map(Summary.OfFloat::mean).toList());
        field(
                out,
                "variance",
                components.stream().map(Summary.OfFloat::variance).toList());
        if (!components.isEmpty() && !components.get(0).quantiles().isEmpty()) {
            field(
                    out,
                    "quantiles",
                    components.stream().map(Summary.OfFloat::quantiles).toList());
        }
    }

    private static void number(JsonGenerator out, String name, double value) throws IOException {
        out.writeFieldName(name);
        Json.write(out, value);
    }

    private static void field(JsonGenerator out, String name, Object value) throws IOException {
        out.writeFieldName(name);
        Json.write(out, value);
    }
}
