package dev.hoist.load.paper;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.Model;
import dev.hoist.load.report.JsonReport;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.world.Problem;
import dev.hoist.load.world.Scene;
import dev.hoist.load.world.World;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads the streams that ProbZelus's benchmarks were run on, from a folder with one folder for each. */
final class RecordedScenes {
    private static final String TRUTH_PREFIX = "true_";

    private RecordedScenes() {}

    /** Empty if the folder has no stream for this benchmark, or if its loop is closed. */
    static Optional<Scene> read(Path folder, Problem problem) throws IOException {
        Path file = folder.resolve(problem.id()).resolve(problem == Problem.MTT ? "ticks.jsonl" : "ticks.csv");
        if (problem.closedLoop() || !Files.exists(file)) {
            return Optional.empty();
        }
        List<String> lines =
                Files.readString(file).replace("\uFEFF", "").lines().toList();
        Scene scene = new Scene(new ArrayList<>(), new ArrayList<>());
        Model model = Models.compile(problem.id());
        for (int i = problem == Problem.MTT ? 0 : 1; i < lines.size(); i++) {
            if (lines.get(i).isBlank()) {
                continue;
            }
            try {
                if (problem == Problem.MTT) {
                    JsonNode row = JsonReport.JSON.readTree(lines.get(i));
                    scene.truth().add(points(row, "truth", Estimate.TRACK_WIDTH));
                    scene.readings().add(points(row, "detections", 2));
                } else {
                    List<String> header = cells(lines.get(0));
                    List<String> row = cells(lines.get(i));
                    scene.truth()
                            .add(columns(header, row, model.outputs().stream().map(out -> TRUTH_PREFIX + out.name())));
                    scene.readings()
                            .add(columns(header, row, model.inputs().stream().map(Model.Input::name)));
                }
            } catch (IOException | IllegalArgumentException e) {
                throw new IllegalArgumentException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        if (scene.readings().size() < World.STEPS) {
            throw new IllegalArgumentException(
                    file + " has " + scene.readings().size() + " steps, but a run takes " + World.STEPS);
        }
        return Optional.of(scene);
    }

    private static List<String> cells(String line) {
        return Arrays.stream(line.split(",", -1)).map(String::strip).toList();
    }

    private static double[] columns(List<String> header, List<String> row, Stream<String> names) {
        if (row.size() != header.size()) {
            throw new IllegalArgumentException("the row has " + row.size() + " cells, and the header " + header.size());
        }
        return names.mapToDouble(name -> {
                    if (!header.contains(name)) {
                        throw new IllegalArgumentException("there is no column " + name);
                    }
                    return number(row.get(header.indexOf(name)));
                })
                .toArray();
    }

    private static double[] points(JsonNode row, String key, int width) {
        if (!row.path(key).isArray()) {
            throw new IllegalArgumentException("there is no array called " + key);
        }
        DoubleStream.Builder flat = DoubleStream.builder();
        for (JsonNode point : row.path(key)) {
            if (point.size() != width) {
                throw new IllegalArgumentException("each item of " + key + " must have " + width + " numbers");
            }
            point.forEach(cell -> flat.add(number(cell.toString())));
        }
        return flat.build().toArray();
    }

    private static double number(String cell) {
        if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
            return Boolean.parseBoolean(cell) ? 1 : 0;
        }
        try {
            return new BigDecimal(cell).doubleValue();
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("'" + cell + "' is not a number", e);
        }
    }
}
