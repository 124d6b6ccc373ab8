package dev.hoist.service.messages;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.ValueType;
import dev.hoist.service.json.Json;
import java.util.Arrays;
import java.util.List;

/**
 * Writes one filter's posteriors as {@link PosteriorJson} does. Where they hold only the moments of floats it fills in a
 * template, since writing the reply costs many times the step.
 */
public final class PosteriorWriter {
    /** The text before each output's mean; none if the template does not serve. */
    private final String[] openings;

    private final boolean predictions;

    public PosteriorWriter(Filter filter) {
        this(filter.model(), filter.options());
    }

    public PosteriorWriter(Model model, FilterOptions options) {
        List<Model.Output> outputs = model.outputs();
        predictions = options.predictions();
        boolean plain = !predictions
                && options.quantiles().isEmpty()
                && !options.covariance()
                && outputs.stream().allMatch(output -> output.type() == ValueType.Scalar.FLOAT);
        openings = new String[plain ? outputs.size() : 0];
        // Interned, so that a model's many sessions share them.
        Arrays.setAll(
                openings,
                i -> ((i == 0 ? ",\"outputs\":{" : "},")
                                + Json.text(outputs.get(i).name()) + ":{\"mean\":")
                        .intern());
    }

    public byte[] write(Posterior posterior) {
        if (openings.length == 0 || !posterior.warnings().isEmpty()) {
            return PosteriorJson.of(posterior, predictions);
        }
        StringBuilder text = new StringBuilder(128 + 96 * openings.length)
                .append("{\"type\":\"posterior\",\"step\":")
                .append(posterior.step())
                .append(posterior.exact() ? ",\"exact\":true" : ",\"exact\":false")
                .append(",\"log_likelihood\":")
                .append(number(posterior.logLikelihood()));
        posterior.ess().ifPresent(ess -> text.append(",\"ess\":").append(number(ess)));
        for (int i = 0; i < openings.length; i++) {
            text.append(openings[i])
                    .append(number(posterior.mean(i)))
                    .append(",\"variance\":")
                    .append(number(posterior.variance(i)));
        }
        return text.append("}}}").toString().getBytes(UTF_8);
    }

    private static String number(double value) {
        return Double.isFinite(value) ? NumberOutput.toString(value, true) : "null";
    }
}
