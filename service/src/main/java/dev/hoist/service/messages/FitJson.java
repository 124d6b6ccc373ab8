package dev.hoist.service.messages;

import dev.hoist.Assessment;
import dev.hoist.Fit;
import dev.hoist.service.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The result of a fit, as the command line and the server both give it. */
public final class FitJson {
    private FitJson() {}

    /**
     * Plain values, for {@link Json#bytes}. More can be put in.
     *
     * @param verdict on the model with the fitted values; null if its readings cannot be predicted
     */
    public static Map<String, @Nullable Object> of(Fit fit, @Nullable Assessment verdict) {
        return Json.object(
                "params", fit.params(),
                "standard_errors", fit.standardErrors(),
                "log_likelihood", fit.logLikelihood(),
                "initial_log_likelihood", fit.initialLogLikelihood(),
                "aic", fit.aic(),
                "bic", fit.bic(),
                "converged", fit.converged(),
                "likelihood", fit.likelihood().id(),
                "passes", fit.passes(),
                "notes", fit.notes().stream().map(FitJson::of).toList(),
                "verdict", verdict == null ? null : VerdictJson.of(verdict));
    }

    private static Map<String, @Nullable Object> of(Fit.Note note) {
        return Json.object("code", note.code(), "names", note.names(), "message", note.message());
    }
}
