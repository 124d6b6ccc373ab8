package dev.hoist.load.speed;

import dev.hoist.load.report.JsonReport;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Measures one row in this JVM, and prints its figures as a line of JSON. */
@Command(name = "row", hidden = true)
public final class RowCommand implements Callable<Integer> {
    @Parameters
    private String name = "";

    @Mixin
    private MeasuringTime measuring = new MeasuringTime();

    @Override
    public Integer call() throws IOException {
        Row row = Row.all().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("there is no row called " + name));
        System.out.println(JsonReport.JSON.writeValueAsString(row.measurement().take(measuring)));
        return 0;
    }
}
