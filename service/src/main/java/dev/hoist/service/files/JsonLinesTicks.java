package dev.hoist.service.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ticks from JSON Lines: one flat object of inputs on each line. */
final class JsonLinesTicks implements TickFile {
    private final TextLines lines;
    private final Columns columns;
    private final Consumer<String> notices;
    private final CellReader cellReader;
    private final TimeSteps times;
    private final Set<String> neverGiven = new LinkedHashSet<>();
    private @Nullable String first;
    private boolean saidIgnored;
    private List<String> keys = List.of();
    private int[] places;

    JsonLinesTicks(TextLines lines, String first, Columns columns, Consumer<String> notices) {
        this.lines = lines;
        this.first = first;
        this.columns = columns;
        this.notices = notices;
        this.cellReader = new CellReader(new NumberReader(columns.options().decimal(), true, List::of));
        this.times = new TimeSteps(new NumberReader(Decimal.POINT, true, List::of), notices);
        this.places = places(keys);
        columns.inputs().forEach(input -> neverGiven.add(columns.nameOf(input)));
    }

    @Override
    public @Nullable Row next() throws IOException {
        String line = first != null ? first : lines.next();
        first = null;
        while (line != null && CellReader.trim(line).isEmpty()) {
            line = lines.next();
        }
        if (line == null) {
            finish();
            return null;
        }
        try {
            return row(new Fields(Json.parseAllowingNaN(line.getBytes(UTF_8)), "each line", Code.BAD_INPUT).members());
        } catch (Refusal refusal) {
            throw refusal.at("line " + lines.number());
        }
    }

    private Row row(Map<String, @Nullable Object> members) {
        List<@Nullable Object> values = new ArrayList<>(members.values());
        List<String> names = List.copyOf(members.keySet());
        if (!names.equals(keys)) {
            keys = names;
            places = places(names);
            checkOtherKeys(members);
        }
        Map<String, @Nullable Object> inputs = new LinkedHashMap<>();
        for (int i = 0; i < places.length; i++) {
            Model.Input input = columns.inputs().get(i);
            if (places[i] >= 0) {
                neverGiven.remove(columns.nameOf(input));
                inputs.put(input.name(), value(values.get(places[i]), input));
            }
        }
        Options options = columns.options();
        if (options.time() != null) {
            Object time = values.get(columns.placeFor("--dt", options.time(), keys));
            inputs.put(Columns.TIME_STEP, times.next(String.valueOf(time)));
        }
        Object tag = options.tag() == null
                ? null
                : Objects.requireNonNullElse(values.get(columns.placeFor("--tag", options.tag(), keys)), "");
        return new Row(lines.number(), inputs, tag);
    }

    private @Nullable Object value(@Nullable Object json, Model.Input input) {
        try {
            return json instanceof String text ? cellReader.read(text, input.type()) : CellReader.withGaps(json);
        } catch (Refusal refusal) {
            throw refusal.at(Refusal.quote(columns.nameOf(input)));
        }
    }

    private int[] places(List<String> names) {
        return columns.inputs().stream()
                .mapToInt(input -> columns.place(columns.nameOf(input), names))
                .toArray();
    }

    private void checkOtherKeys(Map<String, @Nullable Object> members) {
        Set<String> ignored = new LinkedHashSet<>(keys);
        Arrays.stream(places).filter(place -> place >= 0).forEach(place -> ignored.remove(keys.get(place)));
        if (ignored.contains("inputs") && members.get("inputs") instanceof Map) {
            throw new Refusal(
                    Code.BAD_INPUT, "in a file a tick is the flat object of inputs, without \"inputs\" around it");
        }
        Stream.of(columns.options().tag(), columns.options().time())
                .filter(Objects::nonNull)
                .forEach(name -> columns.find(name, keys).forEach(place -> ignored.remove(keys.get(place))));
        if (!ignored.isEmpty() && !saidIgnored) {
            saidIgnored = true;
            notices.accept("keys that are not inputs are ignored: " + Columns.list(ignored));
        }
    }

    /** Checks for inputs that no line had. There is no header, so a misspelt key shows only at the end of the file. */
    private void finish() {
        if (neverGiven.isEmpty() || columns.options().partial()) {
            return;
        }
        String fault = "no line has " + Columns.list(neverGiven) + ", so every tick had a gap there";
        if (saidIgnored && neverGiven.size() == columns.inputs().size()) {
            throw new Refusal(Code.BAD_INPUT, fault + "; name the key with --map INPUT=KEY");
        }
        notices.accept(fault);
        neverGiven.clear();
    }
}
