package dev.hoist.service.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Posterior;
import dev.hoist.service.json.Json;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Writes posteriors. Files, requests and sockets all use it, which is why they give the same bytes. */
public final class PosteriorJson {
    private static final byte[] TAG = ",\"tag\":".getBytes(UTF_8);
    private static final byte[] SESSION = ",\"session\":".getBytes(UTF_8);
    private static final byte[] REPLAYED = ",\"replayed\":true".getBytes(UTF_8);

    private PosteriorJson() {}

    /** The posterior message, without what {@link #addressed} adds. */
    public static byte[] of(Posterior posterior) {
        return of(posterior, !posterior.predicted().isEmpty());
    }

    /** The same, with {@code predicted} or without, whether or not the step has any predictions. */
    public static byte[] of(Posterior posterior, boolean predictions) {
        return Json.written(out -> {
            out.writeStartObject();
            out.writeStringField("type", "posterior");
            out.writeNumberField("step", posterior.step());
            out.writeBooleanField("exact", posterior.exact());
            Json.writeField(out, "log_likelihood", posterior.logLikelihood());
            if (posterior.ess().isPresent()) {
                Json.writeField(out, "ess", posterior.ess().getAsDouble());
            }
            Json.writeField(out, "outputs", posterior.outputs());
            Posterior.Covariance covariance = posterior.covariance().orElse(null);
            if (covariance != null) {
                Json.writeField(
                        out, "covariance", Json.object("names", covariance.names(), "matrix", covariance.matrix()));
            }
            if (predictions) {
                out.writeFieldName("predicted");
                PredictedJson.write(out, posterior.predicted());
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
}
