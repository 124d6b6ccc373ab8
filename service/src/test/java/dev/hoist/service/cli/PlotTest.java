package dev.hoist.service.cli;

import static dev.hoist.service.cli.Outcome.succeeded;
import static dev.hoist.service.support.Examples.WALK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class PlotTest {
    private static final Pattern POINT = Pattern.compile("[ML]([\\d.]+) ([\\d.]+)");

    @TempDir
    Path folder;

    private record Point(double x, double y) {}

    private Document plot(String command, String ticks) throws Exception {
        Path model = Files.writeString(folder.resolve("a&b.zls"), WALK);
        Path svg = folder.resolve("p.svg");
        succeeded(ticks, command, model, "--tag=t", "--plot", svg, "--no-summary");
        assertThat(svg).content().doesNotContain("NaN", "Infinity").hasSizeLessThan(300_000);
        return DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(svg.toFile());
    }

    /** The points of the last path with that role. */
    private static List<Point> points(Document svg, String role) {
        NodeList paths = svg.getElementsByTagName("path");
        return IntStream.range(0, paths.getLength())
                .mapToObj(i -> (Element) paths.item(i))
                .filter(path -> path.getAttribute("class").equals(role))
                .reduce((earlier, later) -> later)
                .stream()
                .flatMap(path -> POINT.matcher(path.getAttribute("d")).results())
                .map(point -> new Point(Double.parseDouble(point.group(1)), Double.parseDouble(point.group(2))))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"run", "smooth", "fit"})
    void drawsTheReadingsToScaleAndKeepsTagsAsText(String command) throws Exception {
        Document svg = plot(command, "t,y\n<script>\u0001&,0\nb,1\nc,\nd,0.25\n");
        List<Point> readings = points(svg, "readings");
        assertThat(readings).hasSize(3);
        Point first = readings.get(0);
        assertThat(readings.get(1).y).isLessThan(first.y);
        assertThat((readings.get(2).y - first.y) / (readings.get(1).y - first.y))
                .isCloseTo(0.25, within(0.01));
        assertThat((readings.get(2).x - first.x) / (readings.get(1).x - first.x))
                .isCloseTo(3, within(0.01));
        assertThat(points(svg, "residuals")).isNotEmpty();
        assertThat(points(svg, "band")).isNotEmpty();
        assertThat(svg.getElementsByTagName("script").getLength()).isZero();
        assertThat(svg.getDocumentElement().getTextContent()).contains("<script>\uFFFD&", "a&b.zls");
    }

    @Test
    void aLongSeriesStaysSmallAndKeepsItsOneSpikeInPlace() throws Exception {
        Document svg = plot(
                "run",
                IntStream.range(0, 8000)
                        .mapToObj(i -> i + "," + (i == 2003 ? 100 : Math.sin(i)))
                        .collect(Collectors.joining("\n", "t,y\n", "\n")));
        List<Point> ranges = points(svg, "range");
        double left = ranges.get(0).x;
        double right = ranges.get(ranges.size() - 1).x;
        Point highest = ranges.stream().reduce((a, b) -> b.y < a.y ? b : a).orElseThrow();
        assertThat((highest.x - left) / (right - left)).isCloseTo(0.25, within(0.003));
    }

    @ParameterizedTest
    @ValueSource(strings = {"a,0", "a,\nb,", "a,1e150\nb,-1e150", "a,1e-320\nb,0", "a,1e15\nb,1e15"})
    void anOddSeriesStillGivesAPlot(String rows) throws Exception {
        assertThat(points(plot("run", "t,y\n" + rows + "\n"), "frame")).isNotEmpty();
    }
}
