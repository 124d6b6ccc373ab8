package dev.hoist.load.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --json} option, which writes a command's results with the machine that they were measured on. */
public final class JsonReport {
    public static final ObjectMapper JSON =
            new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);

    @Option(names = "--json", paramLabel = "FILE", description = "Also write the results to this file, as JSON.")
    private @Nullable Path file;

    /** Fails now, and not after minutes of measuring, if the file cannot be written. */
    public void check() throws IOException {
        if (file != null) {
            Files.newOutputStream(
                            file, java.nio.file.StandardOpenOption.CREATE, java.nio.file.StandardOpenOption.APPEND)
                    .close();
        }
    }

    public void write(Map<String, ?> results) throws IOException {
        if (file != null) {
            Map<String, Object> report = new LinkedHashMap<>();
            report.put("machine", machine());
            report.putAll(new TreeMap<>(results));
            Files.writeString(file, JSON.writerWithDefaultPrettyPrinter().writeValueAsString(report) + "\n");
        }
    }

    public static String machine() throws IOException {
        Path info = Path.of("/proc/cpuinfo");
        String processor = (Files.isReadable(info) ? Files.readAllLines(info) : List.<String>of())
                .stream()
                        .filter(line -> line.startsWith("model name"))
                        .map(line -> line.substring(line.indexOf(':') + 1).strip())
                        .findFirst()
                        .orElse(System.getProperty("os.arch"));
        return processor + ", " + Runtime.getRuntime().availableProcessors() + " cores, "
                + System.getProperty("os.name") + ", Java " + System.getProperty("java.version");
    }
}
