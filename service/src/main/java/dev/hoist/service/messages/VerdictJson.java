package dev.hoist.service.messages;

import dev.hoist.Assessment;
import dev.hoist.service.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A verdict on a model, as the command line and the server both give it. */
public final class VerdictJson {
    private VerdictJson() {}

    /** Plain values, for {@link Json#bytes}. */
    public static Map<String, @Nullable Object> of(Assessment verdict) {
        return Json.object(
                "status", verdict.status().id(),
                "summary", verdict.summary(),
                "steps", verdict.steps(),
                "gaps", verdict.gaps(),
                "log_likelihood", verdict.logLikelihood(),
                "readings", verdict.readings(),
                "in_band", verdict.inBand(),
                "coverage", verdict.coverage(),
                "residuals", verdict.residuals().stream().map(VerdictJson::of).toList(),
                "findings", verdict.findings().stream().map(VerdictJson::of).toList());
    }

    private static Map<String, @Nullable Object> of(Assessment.Residuals residuals) {
        return Json.object(
                "name", residuals.name(),
                "readings", residuals.readings(),
                "missing", residuals.missing(),
                "in_band", residuals.inBand(),
                "mean", residuals.mean(),
                "size", residuals.size(),
                "correlation", residuals.correlation());
    }

    private static Map<String, @Nullable Object> of(Assessment.Finding finding) {
        return Json.object("code", finding.code(), "name", finding.name(), "message", finding.message());
    }
}
