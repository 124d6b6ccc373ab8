package dev.hoist.service.plot;

import dev.hoist.Assessment;
import dev.hoist.Forecast;
import dev.hoist.Posterior;
import dev.hoist.Prediction;
import dev.hoist.Summary;
import dev.hoist.service.messages.NamedMoments;
import dev.hoist.service.messages.VerdictText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects a series step by step, and draws a panel for each output, and two for each reading. */
public final class SeriesPlot {
    private static final int MOST_OUTPUTS = 6;
    private static final int MOST_READINGS = 4;
    private static final double TALL = 170;
    private static final double SHORT = 95;
    private static final double LINE = 17;
    private static final int LINE_CHARS = 135;

    private final Timeline time = new Timeline();
    private final Map<String, Output> outputs = new LinkedHashMap<>();
    private final Map<String, Observed> readings = new LinkedHashMap<>();
    private boolean someLeftOut;

    private record Output(Band band, boolean probability) {}

    private static final class Observed {
        final Track values = new Track();
        final Track residuals = new Track();
        final Band predicted = new Band();
        /** A bool's prediction is a probability, which has no band. */
        boolean bool = true;
    }

    public void add(Posterior posterior, @Nullable Object tag) {
        add(column(tag, false), posterior.outputs(), posterior.predicted());
    }

    public void add(Forecast forecast) {
        add(column(null, true), forecast.outputs(), NamedMoments.predictions(forecast));
    }

    private int column(@Nullable Object tag, boolean future) {
        if (time.full()) {
            time.halve();
            outputs.values().forEach(output -> output.band.halve());
            for (Observed reading : readings.values()) {
                reading.values.halve();
                reading.residuals.halve();
                reading.predicted.halve();
            }
        }
        return time.next(tag, future);
    }

    private void add(int column, Map<String, Summary> summaries, List<Prediction> predictions) {
        for (NamedMoments number : NamedMoments.of(summaries)) {
            if (hasRoom(outputs, number.name(), MOST_OUTPUTS)) {
                outputs.computeIfAbsent(number.name(), name -> new Output(new Band(), number.probability()))
                        .band
                        .add(column, number.mean(), number.probability() ? Double.NaN : number.variance());
            }
        }
        for (Prediction prediction : predictions) {
            if (hasRoom(readings, prediction.name(), MOST_READINGS)) {
                Observed reading = readings.computeIfAbsent(prediction.name(), name -> new Observed());
                reading.values.add(column, prediction.reading());
                reading.residuals.add(column, prediction.z());
                reading.predicted.add(column, prediction.mean(), prediction.variance());
                reading.bool &= Math.abs(prediction.mean() * (1 - prediction.mean()) - prediction.variance()) < 1e-9;
            }
        }
    }

    private boolean hasRoom(Map<String, ?> drawn, String name, int most) {
        boolean room = drawn.size() < most || drawn.containsKey(name);
        someLeftOut |= !room;
        return room;
    }

    /** There must have been a step. */
    public String svg(String title, Assessment verdict) {
        Svg svg = new Svg();
        svg.text(Panel.LEFT, 28, Svg.INK, "font-size=\"17\" font-weight=\"bold\"", Svg.shortened(title, 85));
        double y = 34;
        List<String> lines = VerdictText.lines(verdict);
        for (String line : lines) {
            for (String part : wrapped(line.strip())) {
                y += LINE;
                svg.text(Panel.LEFT, y, line.startsWith(" ") ? Svg.ALARM : Svg.INK, "", part);
            }
        }
        y += 8;
        for (Map.Entry<String, Output> output : outputs.entrySet()) {
            y = drawOutput(svg, y, output.getKey(), output.getValue());
        }
        for (Map.Entry<String, Observed> reading : readings.entrySet()) {
            y = drawReading(svg, y, reading.getKey(), reading.getValue());
        }
        for (String part : wrapped(footnote())) {
            y += LINE;
            svg.text(Panel.LEFT, y, Svg.FAINT, "", part);
        }
        return svg.document(title, y + LINE);
    }

    private double drawOutput(Svg svg, double y, String name, Output output) {
        Scale scale = new Scale().include(output.band, time);
        if (output.probability) {
            Panel panel = new Panel(svg, time, scale.include(0).include(1), y, SHORT, name, "probability");
            panel.drawMean(output.band);
            return panel.end();
        }
        Map.Entry<String, Observed> behind = readings.entrySet().stream()
                .filter(reading -> follows(output.band.mean, reading.getValue().values))
                .findFirst()
                .orElse(null);
        String caption = "estimate and 90% band";
        if (behind != null) {
            scale.include(behind.getValue().values, time);
            caption += "; the dots are the input " + Svg.shortened(behind.getKey(), 30);
        }
        Panel panel = new Panel(svg, time, scale, y, TALL, name, caption);
        panel.drawBand(output.band);
        if (behind != null) {
            panel.drawPoints("readings", behind.getValue().values, value -> false);
        }
        panel.drawMean(output.band);
        return panel.end();
    }

    /** Whether an estimate lies nearer to the readings than their own mean does, and so shares their units. */
    private boolean follows(Track estimate, Track values) {
        int[] both = IntStream.range(0, time.columns())
                .filter(column -> !Double.isNaN(estimate.mean(column) + values.mean(column)))
                .toArray();
        double mean = IntStream.of(both).mapToDouble(values::mean).average().orElse(0);
        double fromEstimate = 0;
        double fromMean = 0;
        for (int column : both) {
            fromEstimate += Math.pow(values.mean(column) - estimate.mean(column), 2);
            fromMean += Math.pow(values.mean(column) - mean, 2);
        }
        return fromEstimate < 0.8 * fromMean;
    }

    private double drawReading(Svg svg, double y, String name, Observed reading) {
        Scale scale = new Scale().include(reading.values, time);
        Panel panel;
        if (reading.bool) {
            panel = new Panel(
                    svg,
                    time,
                    scale.include(0).include(1),
                    y,
                    SHORT,
                    name,
                    "readings, and the probability that the earlier ones gave each");
        } else {
            panel = new Panel(
                    svg,
                    time,
                    scale.include(reading.predicted, time),
                    y,
                    TALL,
                    name,
                    "readings, and the mean and 90% band that the earlier ones predicted");
            panel.drawBand(reading.predicted);
        }
        panel.drawPoints("readings", reading.values, value -> false);
        panel.drawMean(reading.predicted);

        Scale units = new Scale().include(-3).include(3).include(reading.residuals, time);
        Panel residuals = new Panel(
                svg,
                time,
                units,
                panel.end(),
                SHORT,
                "residuals of " + name,
                "reading less prediction, in standard deviations");
        residuals.drawUnitBand();
        residuals.drawPoints("residuals", reading.residuals, z -> Math.abs(z) > 3);
        return residuals.end();
    }

    private String footnote() {
        return (time.tagged()
                        ? "Steps are evenly spaced, and labelled with their tags."
                        : "The horizontal axis counts steps.")
                + " A band is the mean ± 1.64 standard deviations."
                + (time.lastRead() < time.steps() ? " The shaded steps are the forecast." : "")
                + (time.stepsInColumn() == 1
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                " One reading in %,d is a dot, and grey lines span the rest.",
                                time.stepsInColumn()))
                + (someLeftOut
                        ? " At most " + MOST_OUTPUTS + " outputs and " + MOST_READINGS + " readings are drawn."
                        : "");
    }

    private static List<String> wrapped(String text) {
        List<String> lines = new ArrayList<>();
        String rest = text;
        while (rest.length() > LINE_CHARS && rest.lastIndexOf(' ', LINE_CHARS) > 0) {
            int space = rest.lastIndexOf(' ', LINE_CHARS);
            lines.add(rest.substring(0, space));
            rest = rest.substring(space + 1);
        }
        lines.add(rest);
        return lines;
    }
}
