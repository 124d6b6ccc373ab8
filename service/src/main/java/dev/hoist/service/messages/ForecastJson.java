package dev.hoist.service.messages;

import dev.hoist.Forecast;
import dev.hoist.service.json.Json;

/** Writes one step of a forecast as a line that can follow posteriors. */
public final class ForecastJson {
    private ForecastJson() {}

    /** With {@code predictions} it has {@code predicted} too, as the posteriors before it have. */
    public static byte[] of(Forecast forecast, boolean predictions) {
        return Json.written(out -> {
            out.writeStartObject();
            out.writeStringField("type", "forecast");
            out.writeNumberField("step", forecast.step());
            out.writeBooleanField("exact", forecast.exact());
            Json.writeField(out, "outputs", forecast.outputs());
            Json.writeField(out, "observations", forecast.observations());
            if (predictions) {
                out.writeFieldName("predicted");
                PredictedJson.write(out, NamedMoments.predictions(forecast));
            }
            out.writeEndObject();
        });
    }
}
