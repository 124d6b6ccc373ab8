package dev.hoist.load.paper;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import javax.imageio.ImageIO;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.plot.SeriesRenderingOrder;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.DeviationRenderer;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** Draws loss and time against particles: a panel for each benchmark, with medians and a band from 10% to 90%. */
final class Plots {
    private static final int PANEL_WIDTH = 480;
    private static final int PANEL_HEIGHT = 290;
    /** From Okabe and Ito's palette, which the colour-blind can tell apart. */
    private static final List<Color> COLOURS =
            List.of(new Color(0xD55E00), new Color(0x0072B2), new Color(0x009E73), new Color(0xCC79A7));

    private Plots() {}

    static void write(List<Evaluation> rows, Path folder) throws IOException {
        List<JFreeChart> accuracy = new ArrayList<>();
        for (Evaluation row : rows) {
            JFreeChart chart = panel(row, "loss", Point::loss);
            BasicStroke dashes =
                    new BasicStroke(1, BasicStroke.CAP_BUTT, BasicStroke.JOIN_MITER, 1, new float[] {5, 4}, 0);
            chart.getXYPlot().addRangeMarker(new ValueMarker(row.targetLoss() * Math.sqrt(10), Color.BLACK, dashes));
            accuracy.add(chart);
        }
        save(accuracy, folder.resolve("accuracy.png"));
        save(
                rows.stream()
                        .map(row -> panel(row, "ms for 500 steps", Point::millis))
                        .toList(),
                folder.resolve("time.png"));
    }

    private static JFreeChart panel(Evaluation row, String measure, Function<Point, Spread> spreadOf) {
        double least = row.curves().stream()
                .flatMap(curve -> curve.points().stream())
                .mapToDouble(point -> spreadOf.apply(point).p10())
                .filter(value -> value > 0 && Double.isFinite(value))
                .min()
                .orElse(1);
        // With few particles the loss can be larger by many orders of magnitude, which would flatten the rest of the
        // plot.
        double ceiling = least * 1e5;
        double most = least;
        YIntervalSeriesCollection data = new YIntervalSeriesCollection();
        DeviationRenderer renderer = new DeviationRenderer(true, true);
        renderer.setAlpha(0.18f);
        for (Curve curve : row.curves()) {
            boolean exact = curve.points().get(0).exact();
            YIntervalSeries series =
                    new YIntervalSeries(curve.method().toUpperCase(Locale.ROOT) + (exact ? " (exact)" : ""));
            for (Point point : curve.points()) {
                Spread spread = spreadOf.apply(point);
                if (Double.isFinite(spread.median())) {
                    double high = Math.min(spread.p90(), 10 * ceiling);
                    series.add(point.particles(), spread.median(), spread.p10(), high);
                    most = Math.max(most, Double.isFinite(spread.p90()) ? high : spread.median());
                    if (exact) {
                        // An exact filter's result does not depend on the particles, so its line is extended across the
                        // plot.
                        series.add(5000, spread.median(), spread.p10(), high);
                    }
                }
            }
            int index = data.getSeriesCount();
            data.addSeries(series);
            renderer.setSeriesPaint(index, COLOURS.get(index));
            renderer.setSeriesFillPaint(index, COLOURS.get(index));
            // DS often coincides with SSI, which is drawn over it, so its line is wider.
            renderer.setSeriesStroke(index, new BasicStroke(index == 1 ? 3.5f : 1.5f));
        }
        XYPlot plot = new XYPlot(
                data,
                axis("particles", 0.8, 6500),
                axis(measure, decade(least / 1.2), 10 * decade(1.2 * Math.min(ceiling, most))),
                renderer);
        plot.setSeriesRenderingOrder(SeriesRenderingOrder.FORWARD);
        JFreeChart chart = new JFreeChart(row.model(), new Font(Font.SANS_SERIF, Font.BOLD, 14), plot, true);
        chart.setBackgroundPaint(Color.WHITE);
        return chart;
    }

    /** The power of ten at or below a value. An axis that ends on such powers has at least two labels. */
    private static double decade(double value) {
        return Math.pow(10, Math.floor(Math.log10(value)));
    }

    private static LogAxis axis(String label, double low, double high) {
        LogAxis axis = new LogAxis(label);
        axis.setRange(low, high);
        axis.setTickUnit(new NumberTickUnit(1));
        axis.setNumberFormatOverride(
                new DecimalFormat("#,##0.########", DecimalFormatSymbols.getInstance(Locale.ROOT)));
        return axis;
    }

    private static void save(List<JFreeChart> charts, Path file) throws IOException {
        int columns = Math.min(2, charts.size());
        int rows = (charts.size() + columns - 1) / columns;
        BufferedImage image = new BufferedImage(columns * PANEL_WIDTH, rows * PANEL_HEIGHT, BufferedImage.TYPE_INT_RGB);
        Graphics2D graphics = image.createGraphics();
        graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
        for (int i = 0; i < charts.size(); i++) {
            int left = (i % columns) * PANEL_WIDTH;
            int top = (i / columns) * PANEL_HEIGHT;
            charts.get(i).draw(graphics, new Rectangle2D.Double(left, top, PANEL_WIDTH, PANEL_HEIGHT));
        }
        graphics.dispose();
        ImageIO.write(image, "png", file.toFile());
    }
}
