package dev.hoist.load.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.load.LoadTests;
import dev.hoist.load.report.JsonReport;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaperCommandTest {
    @TempDir
    Path folder;

    @Test
    void findsWhichMethodsAreExactAndWritesTheResults() throws IOException {
        Path json = folder.resolve("table.json");
        assertThat(LoadTests.run("paper", "--quick", "--runs=3", "--json=" + json, "kalman-1d", "tree"))
                .isZero();
        JsonNode rows = JsonReport.JSON.readTree(json.toFile()).path("benchmarks");
        List<String> exact = new ArrayList<>();
        for (JsonNode row : rows) {
            for (JsonNode curve : row.path("curves")) {
                if (curve.path("needed").path("exact").asBoolean()) {
                    exact.add(row.path("model").asText() + " "
                            + curve.path("method").asText());
                }
            }
        }
        assertThat(exact).containsExactly("Kalman-1D ds", "Kalman-1D ssi", "Kalman-1D auto", "Tree ssi", "Tree auto");
        // The steady variance of this Kalman filter is the golden ratio less one.
        assertThat(rows.at("/0/target_loss").asDouble()).isCloseTo((Math.sqrt(5) - 1) / 2, withinPercentage(20));
    }

    @Test
    void refusesAWrongCall() {
        assertThat(LoadTests.run("paper", "kalman")).isEqualTo(2);
        assertThat(LoadTests.run("paper", "--runs=0")).isEqualTo(2);
        assertThat(LoadTests.run("paper", "--streams=" + folder.resolve("absent")))
                .isEqualTo(2);
    }

    @Test
    void theCountNeededIsTheFirstWhoseWorstTenthIsWithinRootTenOfTheTarget() {
        IntFunction<Point> measure = n -> new Point(n, false, new Spread(0, 0, 100.0 / n), new Spread(1, 1, 1));
        Curve curve = Curve.climb(Contender.PF, measure, 1, 5000, 2);
        // 100/30 is just over 3.16.
        assertThat(curve.needed().particles()).isEqualTo(50);
        assertThat(curve.points()).last().extracting(Point::particles).isEqualTo(100);
        assertThat(Curve.climb(Contender.PF, measure, 1, 30, 2).needed()).isNull();
    }

    @Test
    void readsARecordedStreamByItsColumnsNames() throws IOException {
        Scene scene = recorded("\uFEFFd,true_b,c,true_a\r\n" + "4, 2,3,1\r\n".repeat(500) + "\r\n");
        assertThat(scene.truth()).hasSize(500).allSatisfy(row -> assertThat(row).containsExactly(1, 2));
        assertThat(scene.readings().get(499)).containsExactly(3, 4);
        assertThat(RecordedScenes.read(folder, Problem.WHEELS)).isEmpty();
    }

    @Test
    void namesTheFaultInARecordedStream() {
        String header = "true_a,true_b,c,d\n";
        assertThatThrownBy(() -> recorded(header + "1,2,3,4\n1,2,NaN,4\n"))
                .hasMessageContaining("line 3: 'NaN' is not a number");
        assertThatThrownBy(() -> recorded(header + "1,2,3\n")).hasMessageContaining("3 cells");
        assertThatThrownBy(() -> recorded("true_a,c,d\n1,2,3\n")).hasMessageContaining("no column true_b");
        assertThatThrownBy(() -> recorded(header + "1,2,3,4\n")).hasMessageContaining("a run takes 500");
    }

    private Scene recorded(String text) throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve("tree")).resolve("ticks.csv"), text);
        return RecordedScenes.read(folder, Problem.TREE).orElseThrow();
    }
}
