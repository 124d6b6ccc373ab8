package dev.hoist.service.files;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** The records below a header, with a look ahead that never waits for a pipe. */
final class CsvRecords {
    private static final int LOOK_AHEAD_RECORDS = 10_000;
    private static final int LOOK_AHEAD_CHARS = 1 << 20;

    private final TextLines lines;
    private final Iterator<CSVRecord> parsed;
    private final Deque<Cells> ahead = new ArrayDeque<>();
    private @Nullable RuntimeException faultAhead;
    private String line = "";
    private int offset;
    private int recordChars;

    /** A record. {@code empty} is false for a lone {@code ""}, which is how a single column's gap gets written. */
    record Cells(long line, List<String> values, boolean empty) {}

    CsvRecords(TextLines lines, char delimiter) throws IOException {
        this.lines = lines;
        this.parsed =
                CSVParser.parse(new LineFeed(), CsvHeader.format(delimiter)).iterator();
    }

    @Nullable
    Cells next() {
        if (ahead.isEmpty() && faultAhead != null) {
            throw faultAhead;
        }
        return ahead.isEmpty() ? parse() : ahead.poll();
    }

    /**
     * Some of the records that {@link #next} has yet to give. If one is faulty, {@link #next} throws on reaching it.
     */
    Collection<Cells> lookAhead() {
        try {
            for (int chars = 0;
                    ahead.size() < LOOK_AHEAD_RECORDS && chars < LOOK_AHEAD_CHARS && lines.ready();
                    chars += recordChars) {
                Cells cells = parse();
                if (cells == null) {
                    break;
                }
                ahead.add(cells);
            }
        } catch (IOException e) {
            faultAhead = new UncheckedIOException(e);
        } catch (Refusal | UncheckedIOException fault) {
            faultAhead = fault;
        }
        return ahead;
    }

    private @Nullable Cells parse() {
        long first = lines.number() + 1;
        recordChars = 0;
        try {
            if (!parsed.hasNext()) {
                return null;
            }
        } catch (UncheckedIOException e) {
            if (!(e.getCause() instanceof org.apache.commons.csv.CSVException)) {
                throw e;
            }
            throw new Refusal(
                    Code.BAD_INPUT, "line " + first + ": a quote is not closed, or text follows a closing quote");
        }
        List<String> values = Arrays.asList(parsed.next().values());
        boolean empty = values.stream().allMatch(cell -> CellReader.trim(cell).isEmpty()) && !line.equals("\"\"\n");
        return new Cells(lines.number(), values, empty);
    }

    /** Hands the parser one line at a time, so that it reads no further than the record that it is on. */
    private final class LineFeed extends Reader {
        @Override
        public int read(char[] into, int from, int most) throws IOException {
            if (offset == line.length()) {
                String next = lines.next();
                if (next == null) {
                    return -1;
                }
                line = next + "\n";
                offset = 0;
                recordChars += line.length();
                if (recordChars > 2 * TextLines.MAX_LINE_CHARS) {
                    throw new org.apache.commons.csv.CSVException("the record does not end");
                }
            }
            int count = Math.min(most, line.length() - offset);
            line.getChars(offset, offset + count, into, from);
            offset += count;
            return count;
        }

        @Override
        public void close() {
            // Whoever opened the stream closes it.
        }
    }
}
