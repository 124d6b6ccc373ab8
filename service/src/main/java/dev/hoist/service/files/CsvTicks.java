package dev.hoist.service.files;

import dev.hoist.ValueType;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.CsvRecords.Cells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Ticks from CSV. */
final class CsvTicks implements TickFile {
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub)?totals?:?|sum:?|average:?");
    private static final Pattern COMMENT = Pattern.compile("#(\\s.*)?");

    private final CsvHeader header;
    private final CsvRecords records;
    private final CellReader cellReader;
    private final TimeSteps times;
    private final Consumer<String> notices;
    private final Set<String> said = new HashSet<>();
    private final boolean onlyInputs;
    private boolean started;
    private long gapsOwed;
    private @Nullable Cells waiting;

    CsvTicks(TextLines lines, String first, Columns columns, Consumer<String> notices) throws IOException {
        this.header = CsvHeader.find(lines, first, columns, notices);
        this.records = new CsvRecords(lines, header.delimiter());
        this.notices = notices;
        this.onlyInputs = header.otherPlaces().isEmpty();
        // Files with semicolons usually come from locales in which 1.234 means 1234.
        boolean pointIsUsual = header.delimiter() != ';' || header.headings().size() == 1;
        NumberReader numbers = new NumberReader(columns.options().decimal(), pointIsUsual, this::laterNumbers);
        this.cellReader = new CellReader(numbers);
        this.times = new TimeSteps(numbers, notices);
    }

    @Override
    public @Nullable Row next() {
        while (waiting == null) {
            Cells cells = records.next();
            if (cells == null) {
                return null;
            }
            if (cells.empty()) {
                gapsOwed += started && onlyInputs ? 1 : 0;
            } else if (COMMENT.matcher(cells.values().get(0)).matches()) {
                sayOnce(cells.line(), "a line that starts with '# ' is skipped as a comment");
            } else {
                waiting = cells;
            }
        }
        Cells cells = waiting;
        if (gapsOwed > 0) {
            long line = cells.line() - gapsOwed--;
            sayOnce(line, "an empty row between readings counts as a gap");
            return new Row(line, Map.of(), header.tag() < 0 ? null : "");
        }
        waiting = null;
        started = true;
        return row(cells);
    }

    private Row row(Cells cells) {
        checkShape(cells);
        Map<String, @Nullable Object> inputs = new LinkedHashMap<>();
        int place = 0;
        try {
            for (CsvHeader.Binding binding : header.bindings()) {
                List<@Nullable Object> items = new ArrayList<>();
                for (int each : binding.places()) {
                    place = each;
                    items.add(cellReader.read(cell(cells, place), binding.type()));
                }
                boolean whole = !binding.spread() || items.stream().allMatch(Objects::isNull);
                inputs.put(binding.input(), whole && !items.isEmpty() ? items.get(0) : items);
            }
            if (header.time() >= 0) {
                place = header.time();
                inputs.put(Columns.TIME_STEP, times.next(cell(cells, place)));
            }
        } catch (Refusal refusal) {
            throw refusal.at("line " + cells.line() + ", column "
                    + Refusal.quote(header.headings().get(place)));
        }
        return new Row(cells.line(), inputs, header.tag() < 0 ? null : CellReader.trim(cell(cells, header.tag())));
    }

    private void checkShape(Cells cells) {
        List<String> values = cells.values();
        int columns = header.headings().size();
        if (values.size() > columns && values.stream().skip(columns).anyMatch(cell -> !cell.isBlank())) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    "line " + cells.line() + " has " + values.size() + " cells, but the header has " + columns
                            + "; a cell that holds " + Refusal.quote(String.valueOf(header.delimiter()))
                            + " needs quotes");
        }
        if (header.otherPlaces().contains(0) && TOTAL.matcher(values.get(0)).matches()) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    "line " + cells.line() + " starts with " + Refusal.quote(values.get(0))
                            + ", so it seems to be a summary and not a reading; remove it");
        }
        if (values.size() < columns) {
            if (values.size() == 1 && header.otherPlaces().contains(0) && !NumberReader.isNumber(values.get(0))) {
                throw new Refusal(
                        Code.BAD_INPUT,
                        "line " + cells.line() + " has only " + Refusal.quote(values.get(0)) + ", but the header has "
                                + columns + " columns; remove it, or for a gap add the empty cells");
            }
            sayOnce(cells.line(), "a row is shorter than the header, and its absent cells count as empty");
        }
    }

    private static String cell(Cells cells, int place) {
        return place < cells.values().size() ? cells.values().get(place) : "";
    }

    private List<String> laterNumbers() {
        List<String> numbers = new ArrayList<>();
        for (Cells cells : records.lookAhead()) {
            header.bindings().stream()
                    .filter(binding -> binding.type() instanceof ValueType.Scalar)
                    .flatMap(binding -> binding.places().stream())
                    .forEach(place -> numbers.add(CellReader.trim(cell(cells, place))));
        }
        return numbers;
    }

    private void sayOnce(long line, String notice) {
        if (said.add(notice)) {
            notices.accept("line " + line + ": " + notice);
        }
    }
}
