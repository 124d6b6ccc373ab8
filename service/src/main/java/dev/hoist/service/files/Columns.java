package dev.hoist.service.files;

import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns that a model and the reader's options call for, and how the names in a file are matched to them. */
final class Columns {
    static final String TIME_STEP = "dt";

    private static final Pattern DECORATION = Pattern.compile("[^\\p{L}\\p{N}]");

    private final List<Model.Input> inputs;
    private final TickFile.Options options;
    private final Set<String> wanted = new HashSet<>();

    Columns(List<Model.Input> all, TickFile.Options options) {
        this.options = options;
        List<String> names = all.stream().map(Model.Input::name).toList();
        String known = names.isEmpty() ? "the model has none" : "the inputs are " + String.join(", ", names);
        for (String name : options.columns().keySet()) {
            if (!names.contains(name)) {
                throw new Refusal(
                        Code.BAD_OPTION, "--map names " + Refusal.quote(name) + ", which is not an input; " + known);
            }
        }
        if (options.time() != null && !names.contains(TIME_STEP)) {
            throw new Refusal(Code.BAD_OPTION, "--dt feeds an input called dt, but " + known);
        }
        this.inputs = all.stream()
                .filter(input -> !nameOf(input).isEmpty())
                .filter(input -> options.time() == null || !input.name().equals(TIME_STEP))
                .toList();
        inputs.forEach(input -> wanted.add(nameOf(input)));
    }

    /** The inputs that are read from a column of their own. */
    List<Model.Input> inputs() {
        return inputs;
    }

    TickFile.Options options() {
        return options;
    }

    String nameOf(Model.Input input) {
        return options.columns().getOrDefault(input.name(), input.name());
    }

    /** The places of the name among the headings: as spelt, or failing that without regard to case and punctuation. */
    List<Integer> find(String name, List<String> headings) {
        List<Integer> exact = new ArrayList<>();
        List<Integer> loose = new ArrayList<>();
        String bare = bare(name);
        for (int i = 0; i < headings.size(); i++) {
            String heading = CellReader.trim(headings.get(i));
            if (heading.equals(name)) {
                exact.add(i);
            } else if (!wanted.contains(heading)
                    && !bare.isEmpty()
                    && bare(heading).equals(bare)) {
                loose.add(i);
            }
        }
        return exact.isEmpty() ? loose : exact;
    }

    /** The one place of the name among the headings, or -1. */
    int place(String name, List<String> headings) {
        List<Integer> places = find(name, headings);
        if (places.size() > 1) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    "columns " + (places.get(0) + 1) + " and " + (places.get(1) + 1) + " could both be "
                            + Refusal.quote(name) + "; rename one");
        }
        return places.isEmpty() ? -1 : places.get(0);
    }

    /** The place of the column that an option names, or -1 if the option is not given. */
    int placeFor(String option, @Nullable String name, List<String> headings) {
        int place = name == null ? -1 : place(name, headings);
        if (name != null && place < 0) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    option + " names the column " + Refusal.quote(name) + ", but the columns are " + list(headings));
        }
        return place;
    }

    static String list(Collection<String> names) {
        String shown = names.stream().limit(20).map(Refusal::quote).collect(Collectors.joining(", "));
        return names.size() > 20 ? shown + " and " + (names.size() - 20) + " more" : shown;
    }

    private static String bare(String name) {
        return DECORATION.matcher(name).replaceAll("").toLowerCase(Locale.ROOT);
    }
}
