package dev.hoist.load.speed;

import dev.hoist.load.LoadTests;
import dev.hoist.load.report.JsonReport;
import dev.hoist.load.report.TextTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the table of speed ratios. */
@Command(
        name = "speed",
        description = "Measures Hoist against hand-written filters, other libraries, an echo server and itself.")
public final class SpeedCommand implements Callable<Integer> {
    @Parameters(paramLabel = "ROW", description = "The rows to measure, by name or by the start of it. Default: all.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--list", description = "Print the rows' names, and measure nothing.")
    private boolean list;

    @Option(names = "--jvm", paramLabel = "FLAG", description = "A flag for each row's JVM, such as a profiler's.")
    private List<String> jvmFlags = new ArrayList<>();

    @Mixin
    private MeasuringTime measuring = new MeasuringTime();

    @Mixin
    private JsonReport report = new JsonReport();

    @Override
    public Integer call() throws IOException {
        List<Row> rows = chosen(names);
        if (list) {
            rows.forEach(row -> System.out.println(row.name()));
            return 0;
        }
        report.check();
        if (ScratchDatabase.SERVER == null && rows.stream().anyMatch(ClusterRows::needsDatabase)) {
            String reason = "the cluster's rows need a PostgreSQL server's URL in " + ScratchDatabase.VARIABLE;
            if (!names.isEmpty()) {
                throw new IllegalArgumentException(reason);
            }
            System.err.println("skipped: " + reason);
            rows = rows.stream().filter(row -> !ClusterRows.needsDatabase(row)).toList();
        }
        TextTable table =
                new TextTable("what", "against", "Hoist", "baseline", "unit", "figure", "target", "holds", "notes");
        Map<String, List<Figure>> results = new LinkedHashMap<>();
        List<String> failed = new ArrayList<>();
        for (Row row : rows) {
            System.err.print("[" + (rows.indexOf(row) + 1) + "/" + rows.size() + "] " + row.name() + ": ");
            try {
                List<Figure> figures = measure(row);
                results.put(row.name(), figures);
                figures.forEach(figure -> table.add(cells(figure)));
                System.err.println(figures.stream()
                        .map(figure -> TextTable.number(figure.value()))
                        .collect(Collectors.joining(", ")));
            } catch (IOException e) {
                System.err.println(e.getMessage());
                failed.add(row.name());
                table.add(List.of(row.name(), "", "", "", "", "", "", "no", "the measurement failed"));
            }
        }
        System.out.println(JsonReport.machine() + "\n\n" + table);
        report.write(
                Map.of("quick", measuring.quick, "cpu_time", measuring.cpuTime, "rows", results, "failed", failed));
        return failed.isEmpty() ? 0 : 1;
    }

    /** A row's whole name chooses that row alone. */
    static List<Row> chosen(List<String> names) {
        List<Row> all = Row.all();
        List<String> known = all.stream().map(Row::name).toList();
        Set<String> wanted = new HashSet<>(names.isEmpty() ? known : List.of());
        for (String name : names) {
            List<String> matches = known.contains(name)
                    ? List.of(name)
                    : known.stream().filter(each -> each.startsWith(name)).toList();
            if (matches.isEmpty()) {
                throw new IllegalArgumentException(
                        "no row's name starts with '" + name + "'; the rows are " + String.join(", ", known));
            }
            wanted.addAll(matches);
        }
        return all.stream().filter(row -> wanted.contains(row.name())).toList();
    }

    private List<Figure> measure(Row row) throws IOException {
        List<String> flags = new ArrayList<>(row.jvmFlags());
        flags.addAll(jvmFlags);
        List<String> arguments = new ArrayList<>(List.of("row", row.name()));
        arguments.addAll(measuring.arguments());
        try (Child child = Child.java(flags, LoadTests.class, arguments)) {
            String line = child.readLine();
            // A profiler may announce itself on standard output.
            while (!line.startsWith("[{")) {
                System.err.println(line);
                line = child.readLine();
            }
            return List.of(JsonReport.JSON.readValue(line, Figure[].class));
        }
    }

    private static List<String> cells(Figure figure) {
        Double baseline = figure.baseline();
        return List.of(
                figure.what(),
                figure.against(),
                TextTable.number(figure.hoist()),
                baseline == null ? "" : TextTable.number(baseline),
                figure.unit(),
                TextTable.number(figure.value()),
                figure.target().describe(),
                figure.target().describe().isEmpty() ? "" : figure.holds() ? "yes" : "no",
                figure.note());
    }
}
