package dev.hoist.load.socket;

import dev.hoist.load.report.JsonReport;
import dev.hoist.load.report.TextTable;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The load generator's command. */
@Command(
        name = "load",
        description = "Sends ticks to new Wheels sessions of a running server on a schedule, and checks the replies."
                + " The token is read from HOIST_TOKEN.",
        showDefaultValues = true)
public final class LoadCommand implements Callable<Integer> {
    private static final int MAX_SECONDS = 86_400;

    @Parameters(arity = "0..1", paramLabel = "URL", description = "The server.")
    private URI url = URI.create("http://127.0.0.1:8080");

    @Option(names = "--sessions", description = "Sessions, each with a socket.")
    private int sessions = 10;

    @Option(names = "--rate", description = "Ticks a second, over all the sessions.")
    private double rate = 1000;

    @Option(names = "--duration", description = "Seconds to measure for.")
    private double duration = 10;

    @Option(names = "--warm-up", description = "Seconds of the same load before that.")
    private double warmUp = 2;

    @Option(names = "--durable", arity = "1", description = "The sessions' setting.")
    private boolean durable = true;

    @Mixin
    private JsonReport report = new JsonReport();

    @Override
    public Integer call() throws IOException {
        require(sessions >= 1, "--sessions must be at least 1");
        require(rate > 0 && rate <= 1e7, "--rate must be above 0 and at most 10,000,000");
        require(duration > 0 && duration <= MAX_SECONDS, "--duration must be above 0 and at most a day");
        require(warmUp >= 0 && warmUp <= MAX_SECONDS, "--warm-up must be from 0 to a day");
        report.check();
        try (Remote remote = new Remote(url);
                Generator generator = Generator.ofSessions(remote, sessions, durable)) {
            if (warmUp > 0) {
                generator.onSchedule(rate, seconds(warmUp)).verified();
            }
            LoadResult result = generator.onSchedule(rate, seconds(duration));
            print(result);
            result.verified();
        }
        return 0;
    }

    private void print(LoadResult result) throws IOException {
        Map<String, Number> results = new LinkedHashMap<>();
        results.put("sent", result.sent());
        results.put("answered", result.answered());
        results.put("wrong", result.wrong());
        results.put("ticks_per_second", result.ticksPerSecond());
        for (double percentile : new double[] {50, 90, 99, 99.9}) {
            results.put("p" + TextTable.number(percentile) + "_micros", result.micros(percentile));
        }
        results.put("max_micros", result.micros(100));
        TextTable table = new TextTable("measure", "value");
        results.forEach((name, value) -> table.add(List.of(
                name, value instanceof Long count ? TextTable.count(count) : TextTable.number(value.doubleValue()))));
        System.out.println(table);
        report.write(results);
    }

    private static Duration seconds(double seconds) {
        return Duration.ofNanos((long) (seconds * 1e9));
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException(rule);
        }
    }
}
