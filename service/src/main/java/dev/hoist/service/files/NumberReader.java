package dev.hoist.service.files;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TickFile.Decimal;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one file. The first number that can be read in only one way settles the decimal mark, and the
 * rest must agree with it.
 */
final class NumberReader {
    private static final int MAX_CHARS = 400;
    private static final Pattern WITH_POINT = spelling("\\.", ",");
    private static final Pattern WITH_COMMA = spelling(",", "\\.");

    private final boolean pointIsUsual;
    private final Supplier<List<String>> laterCells;
    private @Nullable Decimal mark;

    /**
     * Makes a reader for one file.
     *
     * @param pointIsUsual whether 1.234 has a decimal point when nothing says otherwise
     * @param laterCells numbers from further on in the file, which may settle the mark
     */
    NumberReader(@Nullable Decimal mark, boolean pointIsUsual, Supplier<List<String>> laterCells) {
        this.mark = mark;
        this.pointIsUsual = pointIsUsual;
        this.laterCells = laterCells;
    }

    private static Pattern spelling(String mark, String grouping) {
        String whole = "(\\d+|[1-9]\\d{0,2}([" + grouping + " '\u2019\u00A0\u202F\u2009]\\d{3})+)";
        return Pattern.compile("[+\\-\u2212]?(" + whole + "(" + mark + "\\d*)?|" + mark + "\\d+)([eE][+-]?\\d+)?");
    }

    /** A whole number is a {@code Long}, as it is in JSON, so that both give the same bits. */
    Number read(String text) {
        String plain = plain(text);
        if (plain.length() <= 18 && plain.chars().allMatch(c -> c <= '9' && c != '.')) {
            return Long.parseLong(plain);
        }
        double value = Double.parseDouble(plain);
        if (Double.isInfinite(value)) {
            throw new Refusal(Code.BAD_INPUT, Refusal.quote(text) + " is too large for a float");
        }
        return value;
    }

    static boolean isNumber(String text) {
        return fits(text, Decimal.POINT) || fits(text, Decimal.COMMA);
    }

    /** The number as Java spells it. */
    String plain(String text) {
        Decimal used = mark != null && fits(text, mark) ? mark : learn(text);
        StringBuilder plain = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == (used == Decimal.POINT ? '.' : ',')) {
                plain.append('.');
            } else if (c == '-' || c == '\u2212') {
                plain.append('-');
            } else if (Character.isLetterOrDigit(c)) {
                plain.append(c);
            }
        }
        return plain.toString();
    }

    private Decimal learn(String text) {
        if (!isNumber(text)) {
            throw new Refusal(Code.BAD_INPUT, Refusal.quote(text) + " is not a number");
        }
        if (mark != null) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    Refusal.quote(text) + " does not fit the decimal "
                            + mark.name().toLowerCase(Locale.ROOT)
                            + " in use; write every number in one way, or give --decimal");
        }
        if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
            return Decimal.POINT;
        }
        Decimal found = Stream.concat(Stream.of(text), Stream.of(laterCells).flatMap(later -> later.get().stream()))
                .filter(cell -> fits(cell, Decimal.POINT) != fits(cell, Decimal.COMMA))
                .map(cell -> fits(cell, Decimal.POINT) ? Decimal.POINT : Decimal.COMMA)
                .findFirst()
                .orElse(pointIsUsual && text.indexOf(',') < 0 ? Decimal.POINT : null);
        if (found == null) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    "the mark in " + Refusal.quote(text) + " could be a decimal mark or could"
                            + " separate thousands; name the decimal mark with --decimal point or --decimal comma");
        }
        mark = found;
        return found;
    }

    private static boolean fits(String text, Decimal mark) {
        return text.length() <= MAX_CHARS
                && (mark == Decimal.POINT ? WITH_POINT : WITH_COMMA)
                        .matcher(text)
                        .matches();
    }
}
