package dev.hoist.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hoist.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The bundled models, and the reference data that may lie beside the project. */
public final class Data {
    private static final Path MODELS = Path.of("..", "models");
    private static final Path SHARED = Path.of("..", "..", "shared");
    private static final ObjectMapper JSON = new ObjectMapper();

    private Data() {}

    /** The names of the bundled models, and of the recipes as {@code recipes/NAME}. */
    public static List<String> modelNames() {
        try (Stream<Path> files = Files.walk(MODELS)) {
            return files.map(file -> MODELS.relativize(file).toString().replace('\\', '/'))
                    .filter(name -> name.endsWith(".zls"))
                    .map(name -> name.substring(0, name.length() - ".zls".length()))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String source(String name) {
        return read(MODELS.resolve(name + ".zls"));
    }

    public static Model model(String name) {
        return Model.compile(source(name));
    }

    /** A bundled model's sample ticks. */
    public static List<Map<String, Object>> ticks(String name) {
        Path csv = MODELS.resolve(name + ".csv");
        return inputsOf(model(name), rows(Files.exists(csv) ? csv : MODELS.resolve(name + ".jsonl")));
    }

    /** The rows of a file of reference data. Without it the test is skipped, or under CI fails. */
    public static List<Map<String, Object>> shared(String file) {
        return rows(sharedPath(file));
    }

    /** As {@link #shared}, for a model. */
    public static Model sharedModel(String file) {
        return Model.compile(read(sharedPath(file)));
    }

    /** As {@link #shared}, for any text. */
    public static String sharedText(String file) {
        return read(sharedPath(file));
    }

    private static Path sharedPath(String file) {
        Path path = SHARED.resolve(file);
        String reason = "the reference data is not beside the project: ../shared/" + file;
        if (!Files.exists(path) && "true".equals(System.getenv("CI"))) {
            throw new AssertionError(reason);
        }
        assumeTrue(Files.exists(path), reason);
        return path;
    }

    /** The rows without the columns that are not inputs. */
    public static List<Map<String, Object>> inputsOf(Model model, List<Map<String, Object>> rows) {
        List<Map<String, Object>> ticks = new ArrayList<>();
        for (Map<String, Object> row : rows) {
            Map<String, Object> tick = new HashMap<>();
            model.inputs().forEach(input -> tick.put(input.name(), cellOf(row, input.name())));
            ticks.add(tick);
        }
        return ticks;
    }

    /** A vector's columns are called {@code name[0]}, {@code name[1]} and so on. */
    private static Object cellOf(Map<String, Object> row, String name) {
        List<Object> items = new ArrayList<>();
        while (row.containsKey(name + "[" + items.size() + "]")) {
            items.add(row.get(name + "[" + items.size() + "]"));
        }
        return items.isEmpty() ? row.get(name) : items;
    }

    public static double number(Map<String, Object> row, String column) {
        return ((Number) row.get(column)).doubleValue();
    }

    public static String read(Path path) {
        try {
            return Files.readString(path);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<Map<String, Object>> rows(Path path) {
        List<String> lines = read(path).lines().toList();
        List<Map<String, Object>> rows = new ArrayList<>();
        if (path.toString().endsWith(".jsonl")) {
            lines.forEach(line -> rows.add(parse(line, new TypeReference<Map<String, Object>>() {})));
            return rows;
        }
        String[] header = lines.get(0).split(",", -1);
        for (String line : lines.subList(1, lines.size())) {
            Map<String, Object> row = new HashMap<>();
            String[] cells = line.split(",", -1);
            for (int i = 0; i < header.length; i++) {
                row.put(header[i], cells[i].isEmpty() ? null : parse(cells[i], new TypeReference<Object>() {}));
            }
            rows.add(row);
        }
        return rows;
    }

    private static <T> T parse(String json, TypeReference<T> type) {
        try {
            return JSON.readValue(json, type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
