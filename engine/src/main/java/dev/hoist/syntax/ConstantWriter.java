package dev.hoist.syntax;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Gives a source's constants new values, and leaves its comments and its layout as they are. */
public final class ConstantWriter {
    private static final Set<String> PUNCTUATION = Set.of("(", ")", "[|", "|]", ";", ",");
    private static final Set<String> SIGNS = Set.of("-", "-.");

    /**
     * A constant's new value.
     *
     * @param text the whole of it, in the language
     * @param numerals its numbers in order, if it is a number or an array of numbers
     * @param diagonal those on its diagonal, if it is a matrix that has no others
     */
    public record Literal(String text, List<String> numerals, List<String> diagonal) {}

    private record Edit(int start, int end, String text) {}

    private final String source;
    private final List<Token> tokens;
    private final int[] lineStarts;
    private final List<Edit> edits = new ArrayList<>();

    private ConstantWriter(String source) {
        this.source = source;
        this.tokens = Lexer.tokens(source);
        this.lineStarts = IntStream.concat(
                        IntStream.of(source.startsWith("\uFEFF") ? 1 : 0),
                        IntStream.range(0, source.length())
                                .filter(i -> source.charAt(i) == '\n')
                                .map(i -> i + 1))
                .toArray();
    }

    /** The source must compile within this {@code nesting}, and define each of the names. */
    public static String write(String source, Map<String, Literal> values, int nesting) {
        ConstantWriter writer = new ConstantWriter(source);
        Map<String, Parser.Extent> extents = Parser.extents(writer.tokens, nesting);
        values.forEach((name, value) -> {
            Parser.Extent extent = Objects.requireNonNull(extents.get(name));
            if (extent.pattern().isEmpty()) {
                writer.replace(extent.start(), extent.end(), value);
            } else {
                writer.replaceInPattern(extent, name, value);
            }
        });
        writer.edits.sort(Comparator.comparingInt(Edit::start));
        StringBuilder text = new StringBuilder();
        int done = 0;
        for (Edit edit : writer.edits) {
            text.append(source, done, edit.start).append(edit.text);
            done = edit.end;
        }
        return text.append(source, done, source.length()).toString();
    }

    private void replace(int start, int end, Literal value) {
        boolean diagonal = tokens.get(start).isName("diag");
        List<Edit> places = numerals(diagonal ? start + 1 : start, end);
        List<String> texts = diagonal ? value.diagonal : value.numerals;
        if (places.isEmpty() || places.size() != texts.size()) {
            edits.add(new Edit(startOf(start), endOf(end - 1), value.text));
            return;
        }
        for (int i = 0; i < places.size(); i++) {
            set(places.get(i), texts.get(i));
        }
    }

    /** Where {@code let a, b = e} has no number of its own for the name, the name moves to a declaration after it. */
    private void replaceInPattern(Parser.Extent extent, String name, Literal value) {
        int equals = extent.start();
        int named = -1;
        boolean plain = true;
        for (; !tokens.get(equals).is("="); equals++) {
            named = named < 0 && tokens.get(equals).isName(name) ? equals : named;
            plain &= !tokens.get(equals).isName("_");
        }
        List<String> names = extent.pattern().stream().map(Pattern.Bind::name).toList();
        List<Edit> places = numerals(equals + 1, extent.end());
        if (plain && places.size() == names.size() && value.numerals.equals(List.of(value.text))) {
            set(places.get(names.indexOf(name)), value.text);
        } else {
            int end = endOf(extent.end() - 1);
            edits.add(new Edit(startOf(named), endOf(named), "_"));
            edits.add(new Edit(end, end, " let " + name + " = " + value.text));
        }
    }

    /** A number that has not changed keeps its spelling. */
    private void set(Edit place, String numeral) {
        if (Double.parseDouble(place.text) != Double.parseDouble(numeral)) {
            edits.add(new Edit(place.start, place.end, numeral));
        }
    }

    /** The places of the numbers, each with its sign; none if the tokens compute anything. */
    private List<Edit> numerals(int start, int end) {
        List<Edit> places = new ArrayList<>();
        for (int i = start; i < end; i++) {
            int first = i;
            boolean signed = SIGNS.stream().anyMatch(tokens.get(i)::is)
                    && (i == start || !(isNumber(i - 1) || tokens.get(i - 1).is(")")));
            i += signed ? 1 : 0;
            if (isNumber(i)) {
                String digits = tokens.get(i).text();
                places.add(new Edit(startOf(first), endOf(i), signed ? "-" + digits : digits));
            } else if (signed || PUNCTUATION.stream().noneMatch(tokens.get(i)::is)) {
                return List.of();
            }
        }
        return places;
    }

    private boolean isNumber(int token) {
        Token.Kind kind = tokens.get(token).kind();
        return kind == Token.Kind.FLOAT || kind == Token.Kind.INTEGER;
    }

    private int startOf(int token) {
        Position at = tokens.get(token).position();
        return source.offsetByCodePoints(lineStarts[at.line() - 1], at.column() - 1);
    }

    private int endOf(int token) {
        int end = startOf(token);
        for (int left = tokens.get(token).text().length(); left > 0; left--) {
            end++;
            // A number's token lacks the underscores that group its digits.
            while (isNumber(token) && source.startsWith("_", end)) {
                end++;
            }
        }
        return end;
    }
}
