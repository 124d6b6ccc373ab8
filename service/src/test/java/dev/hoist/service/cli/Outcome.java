package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** What a command gave, when it was run in this JVM. */
record Outcome(int status, String out, String err) {
    static Outcome of(String in, Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new Terminal(
                        new ByteArrayInputStream(in.getBytes(UTF_8)), out, new PrintWriter(err, true), Map.of(), false),
                Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    static Outcome succeeded(String in, Object... arguments) {
        Outcome outcome = of(in, arguments);
        assertThat(outcome.status).as(outcome.err).isZero();
        return outcome;
    }

    static List<CSVRecord> csv(String text) throws IOException {
        return CSVParser.parse(text, CSVFormat.RFC4180.builder().setHeader().get())
                .getRecords();
    }

    static double number(CSVRecord row, String column) {
        return Double.parseDouble(row.get(column));
    }

    List<CSVRecord> csv() throws IOException {
        return csv(out);
    }

    List<JsonNode> json() {
        return out.lines().map(Examples::parse).toList();
    }
}
