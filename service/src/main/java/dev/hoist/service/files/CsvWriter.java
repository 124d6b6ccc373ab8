package dev.hoist.service.files;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/** Writes rows as CSV that a spreadsheet can open without running any of it. The first row gives the header. */
public final class CsvWriter {
    private static final CSVFormat FORMAT =
            CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();
    private static final Pattern FORMULA = Pattern.compile("^\\s*[=+\\-@]|^[\\t\\r]");
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+([.,]\\d+)?([eE][+-]?\\d+)?");

    private final Writer out;
    private @Nullable List<String> header;

    public CsvWriter(Writer out) {
        this.out = out;
    }

    public void write(Map<String, @Nullable Object> row) throws IOException {
        if (header == null) {
            header = List.copyOf(row.keySet());
            FORMAT.printRecord(out, header.stream().map(CsvWriter::cell).toArray());
        }
        Object[] cells = header.stream().map(name -> cell(row.get(name))).toArray();
        FORMAT.printRecord(out, cells);
    }

    private static String cell(@Nullable Object value) {
        if (value == null) {
            return "";
        }
        if (value instanceof Double number) {
            return Double.isFinite(number) ? NumberOutput.toString(number, true) : "";
        }
        if (value instanceof String text) {
            return FORMULA.matcher(text).find() && !NUMBER.matcher(text).matches() ? "'" + text : text;
        }
        return Json.text(value);
    }
}
