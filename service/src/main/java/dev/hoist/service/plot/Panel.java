package dev.hoist.service.plot;

import java.util.function.DoublePredicate;

/** One chart: its title and axes, and the marks that are drawn on it. */
final class Panel {
    static final double LEFT = 90;

    private static final double RIGHT = Svg.WIDTH - 30;
    private static final double ABOVE = 30;
    private static final double BELOW = 22;
    private static final String BLUE = "#2563eb";

    private final Svg svg;
    private final Timeline time;
    private final double top;
    private final double height;
    private final double least;
    private final double greatest;

    Panel(Svg svg, Timeline time, Scale scale, double start, double height, String name, String caption) {
        this.svg = svg;
        this.time = time;
        this.top = start + ABOVE;
        this.height = height;
        this.least = scale.bottom();
        this.greatest = scale.top();
        svg.text(LEFT, top - 8, Svg.INK, "font-weight=\"bold\" font-size=\"13\"", Svg.shortened(name, 45));
        svg.text(RIGHT, top - 8, Svg.FAINT, "text-anchor=\"end\"", caption);
        drawFuture();
        drawAxes();
    }

    /** Where the next panel starts. */
    double end() {
        return top + height + BELOW;
    }

    private double x(double step) {
        return LEFT + (RIGHT - LEFT) * (step - 0.5) / (double) time.steps();
    }

    private double y(double value) {
        return top + height * Math.max(0, Math.min(1, (greatest - value) / (greatest - least)));
    }

    private String box(double from) {
        return Svg.point('M', from, top) + "H" + RIGHT + "v" + height + Svg.point('L', from, top + height) + "z";
    }

    private String across(double value) {
        return Svg.point('M', LEFT, y(value)) + "H" + RIGHT;
    }

    private void drawFuture() {
        if (time.lastRead() < time.steps()) {
            svg.path("forecast", "fill=\"#fff1e0\"", box(x((double) time.lastRead() + 0.5)));
        }
    }

    private void drawAxes() {
        StringBuilder grid = new StringBuilder();
        for (double value : Scale.roundValues(least, greatest, height > 120 ? 7 : 5, 0)) {
            grid.append(across(value));
            svg.text(LEFT - 6, y(value) + 4, Svg.FAINT, "text-anchor=\"end\"", Scale.text(value, greatest - least));
        }
        for (Timeline.Label label : time.labels()) {
            double x = x(label.step());
            grid.append(Svg.point('M', x, top)).append('v').append(height + 4);
            // A label that would run off the page is left out.
            if (x + 3.5 * label.text().length() < Svg.WIDTH) {
                svg.text(x, top + height + 16, Svg.FAINT, "text-anchor=\"middle\"", label.text());
            }
        }
        svg.path("grid", "fill=\"none\" stroke=\"#e4e7eb\"", grid);
        svg.path("frame", "fill=\"none\" stroke=\"#9aa5b1\"", box(LEFT));
    }

    /** Each run of columns with a band becomes one shape. */
    void drawBand(Band band) {
        StringBuilder outline = new StringBuilder();
        int from = 0;
        for (int column = 0; column <= time.columns(); column++) {
            if (column == time.columns() || Double.isNaN(band.width(column))) {
                for (int i = from; i < column; i++) {
                    outline.append(Svg.point(i == from ? 'M' : 'L', x(time.middleStep(i)), y(band.high.greatest(i))));
                }
                for (int i = column - 1; i >= from; i--) {
                    outline.append(Svg.point('L', x(time.middleStep(i)), y(band.low.least(i))));
                }
                outline.append(column > from ? "z" : "");
                from = column + 1;
            }
        }
        // The stroke shows a run of one column, which has no area.
        svg.path("band", "fill=\"" + BLUE + "\" stroke=\"" + BLUE + "\" opacity=\"0.22\"", outline);
    }

    void drawMean(Band band) {
        StringBuilder line = new StringBuilder();
        boolean joined = false;
        for (int column = 0; column < time.columns(); column++) {
            double mean = band.mean.mean(column);
            boolean shown = mean >= least && mean <= greatest;
            if (shown) {
                line.append(Svg.point(joined ? 'L' : 'M', x(time.middleStep(column)), y(mean)));
                line.append(joined ? "" : "h0");
            }
            joined = shown;
        }
        svg.path("mean", stroke(BLUE, 1.5), line);
    }

    /** The level 0, and the interval that should hold 90% of the residuals. */
    void drawUnitBand() {
        svg.path(
                "band",
                "fill=\"" + BLUE + "\" opacity=\"0.14\"",
                across(Band.REACH) + Svg.point('L', RIGHT, y(-Band.REACH)) + "H" + LEFT + "z");
        svg.path("zero", stroke(BLUE, 1), across(0));
    }

    /** A column of several steps shows its first value as a dot, and the range of them all as a line. */
    void drawPoints(String role, Track track, DoublePredicate alarming) {
        StringBuilder ranges = new StringBuilder();
        StringBuilder dots = new StringBuilder();
        StringBuilder alarms = new StringBuilder();
        for (int column = 0; column < time.columns(); column++) {
            double value = track.first(column);
            double x = x(time.middleStep(column));
            if (track.least(column) < track.greatest(column)) {
                ranges.append(Svg.point('M', x, y(track.least(column))))
                        .append(Svg.point('L', x, y(track.greatest(column))));
            }
            if (!Double.isNaN(value)) {
                (alarming.test(value) ? alarms : dots)
                        .append(Svg.point('M', x, y(value)))
                        .append("h0");
            }
        }
        double size = time.columns() > 300 ? 2.2 : 4;
        svg.path("range", stroke(Svg.FAINT, 1) + " opacity=\"0.3\"", ranges);
        svg.path(role, stroke(Svg.INK, size) + " opacity=\"0.75\"", dots);
        svg.path(role, stroke(Svg.ALARM, size), alarms);
    }

    private static String stroke(String colour, double width) {
        return "fill=\"none\" stroke=\"" + colour + "\" stroke-width=\"" + width
                + "\" stroke-linecap=\"round\" stroke-linejoin=\"round\"";
    }
}
