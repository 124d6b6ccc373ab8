package dev.hoist.service.files;

import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads ticks from CSV or JSON Lines as people save them, a row at a time. It never guesses: what could be read in two
 * ways is a {@link Refusal} that names the place and the cause.
 */
public interface TickFile {
    /** The next tick, or null at the end. */
    @Nullable
    Row next() throws IOException;

    /**
     * One tick.
     *
     * @param line where it ends in the file, from 1
     * @param tag null unless a tag column was asked for
     */
    record Row(
            long line,
            Map<String, @Nullable Object> inputs,
            @Nullable Object tag) {}

    /** The mark between a number's whole part and its fraction. */
    enum Decimal {
        POINT,
        COMMA
    }

    /**
     * How to read a file.
     *
     * @param columns for an input, the column that holds it; the empty name says that none does
     * @param tag the column to carry through as each tick's tag
     * @param time the column of times whose differences feed the input {@code dt}
     * @param decimal null to learn it from the file
     * @param partial whether it is expected that some inputs have no column
     */
    record Options(
            Map<String, String> columns,
            @Nullable String tag,
            @Nullable String time,
            @Nullable Decimal decimal,
            boolean partial) {
        public static final Options PLAIN = new Options(Map.of(), null, null, null, false);
    }

    /** Reads as far as the header. Notices tell the user of what was skipped or assumed, each kind once. */
    static TickFile open(InputStream bytes, List<Model.Input> inputs, Options options, Consumer<String> notices)
            throws IOException {
        Columns columns = new Columns(inputs, options);
        TextLines lines = new TextLines(bytes, notices);
        String first = lines.next();
        while (first != null && first.isBlank()) {
            first = lines.next();
        }
        if (first == null) {
            throw new Refusal(Code.BAD_INPUT, "there are no ticks: the input is empty");
        }
        if (first.strip().matches("\\[\\s*(\\{.*)?")) {
            throw new Refusal(Code.BAD_INPUT, "this is a JSON array; write one object a line, as jq -c '.[]' does");
        }
        return first.strip().startsWith("{")
                ? new JsonLinesTicks(lines, first, columns, notices)
                : new CsvTicks(lines, first, columns, notices);
    }
}
