package dev.hoist.service.files;

import dev.hoist.Model;
import dev.hoist.ValueType;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * The header of a CSV file, and where each input stands in it.
 *
 * @param delimiter for a single column it is the semicolon, which leaves a decimal comma whole
 */
record CsvHeader(char delimiter, List<String> headings, List<Binding> bindings, int tag, int time) {
    private static final int MAX_TITLE_LINES = 100;
    private static final List<Character> DELIMITERS = List.of(';', ',', '\t', '|');

    /** An input in one column, or spread over one column for each of its items, which then have the given type. */
    record Binding(String input, ValueType type, List<Integer> places, boolean spread) {}

    static CSVFormat format(char delimiter) {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setIgnoreSurroundingSpaces(true)
                .get();
    }

    /** Skips any title: the header is the first line that names a column that is called for. */
    static CsvHeader find(TextLines lines, String first, Columns columns, Consumer<String> notices) throws IOException {
        String line = first;
        for (int skipped = 0; line != null && skipped < MAX_TITLE_LINES; skipped++, line = lines.next()) {
            char best = 0;
            List<String> headings = List.of();
            long bestMatches = 0;
            for (char delimiter : DELIMITERS) {
                List<String> cells = split(line, delimiter);
                long matches = matches(cells, columns);
                if (matches > bestMatches || (matches == bestMatches && cells.size() > headings.size())) {
                    best = delimiter;
                    headings = cells;
                    bestMatches = matches;
                }
            }
            if (bestMatches > 0 || (columns.inputs().isEmpty() && !headings.isEmpty())) {
                if (skipped > 0) {
                    notices.accept("the header is on line " + lines.number() + "; what stands above it is skipped");
                }
                try {
                    return bind(best, headings, columns, notices);
                } catch (Refusal refusal) {
                    throw refusal.at("line " + lines.number());
                }
            }
        }
        throw new Refusal(
                Code.BAD_INPUT,
                "no header was found with the columns "
                        + Columns.list(
                                columns.inputs().stream().map(columns::nameOf).toList()) + "; the first line is "
                        + Refusal.quote(first) + ". Add a header, or name a column with --map INPUT=COLUMN");
    }

    private static List<String> split(String line, char delimiter) {
        try (CSVParser parser = CSVParser.parse(line, format(delimiter))) {
            List<CSVRecord> records = parser.getRecords();
            return records.isEmpty() ? List.of() : records.get(0).toList();
        } catch (IOException | UncheckedIOException notWithThisDelimiter) {
            return List.of();
        }
    }

    private static long matches(List<String> cells, Columns columns) {
        return columns.inputs().stream()
                .map(columns::nameOf)
                .filter(name -> !columns.find(name, cells).isEmpty()
                        || !columns.find(name + "[0]", cells).isEmpty())
                .count();
    }

    private static CsvHeader bind(char delimiter, List<String> headings, Columns columns, Consumer<String> notices) {
        List<Binding> bindings = new ArrayList<>();
        for (Model.Input input : columns.inputs()) {
            String name = columns.nameOf(input);
            int place = columns.place(name, headings);
            Binding binding = place >= 0
                    ? new Binding(input.name(), input.type(), List.of(place), false)
                    : spread(input, headings, columns);
            if (binding != null) {
                bindings.add(binding);
            } else if (!name.equals(input.name())
                    || !(input.signal() || columns.options().partial())) {
                throw new Refusal(
                        Code.BAD_INPUT,
                        "there is no column " + Refusal.quote(name) + " among " + Columns.list(headings)
                                + "; name it with --map " + input.name()
                                + "=COLUMN, or say that there is none with --map " + input.name() + "=");
            } else if (!columns.options().partial()) {
                notices.accept("there is no column " + Refusal.quote(name) + ", so that signal is always absent");
            }
        }
        int tag = columns.placeFor("--tag", columns.options().tag(), headings);
        int time = columns.placeFor("--dt", columns.options().time(), headings);
        CsvHeader header = new CsvHeader(delimiter, headings, bindings, tag, time);
        List<String> ignored = header.otherPlaces().stream()
                .filter(i -> i != tag && i != time)
                .map(headings::get)
                .toList();
        if (!ignored.isEmpty()) {
            notices.accept("columns that are not inputs are ignored: " + Columns.list(ignored));
        }
        return header;
    }

    private static @Nullable Binding spread(Model.Input input, List<String> headings, Columns columns) {
        if (!(input.type() instanceof ValueType.ArrayOf array) || array.size() > headings.size()) {
            return null;
        }
        List<Integer> places = IntStream.range(0, array.size())
                .mapToObj(i -> columns.place(columns.nameOf(input) + "[" + i + "]", headings))
                .toList();
        return places.contains(-1) ? null : new Binding(input.name(), array.item(), places, true);
    }

    /** The named columns that hold no input. */
    List<Integer> otherPlaces() {
        Set<Integer> bound =
                bindings.stream().flatMap(binding -> binding.places().stream()).collect(Collectors.toSet());
        return IntStream.range(0, headings.size())
                .filter(i -> !bound.contains(i) && !headings.get(i).isBlank())
                .boxed()
                .toList();
    }
}
