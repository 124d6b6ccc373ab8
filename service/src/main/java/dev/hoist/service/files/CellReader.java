package dev.hoist.service.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.ValueType;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the text of a cell into the value of an input. */
final class CellReader {
    private static final Set<String> GAPS = Set.of("", "na", "nan", "n/a", "#n/a", "null", "none", "<na>");
    private static final Set<String> TRUE = Set.of("true", "t", "yes", "y", "on", "1", "1.0", "1,0");
    private static final Set<String> FALSE = Set.of("false", "f", "no", "n", "off", "0", "0.0", "0,0");

    private final NumberReader numbers;

    CellReader(NumberReader numbers) {
        this.numbers = numbers;
    }

    /** The value, or null for a gap. */
    @Nullable
    Object read(String cell, ValueType type) {
        String text = trim(cell);
        if (type instanceof ValueType.EnumOf choice) {
            List<String> alike =
                    choice.cases().stream().filter(text::equalsIgnoreCase).toList();
            if (!alike.isEmpty()) {
                return alike.size() == 1 ? alike.get(0) : text;
            }
        }
        String lower = text.toLowerCase(Locale.ROOT);
        if (GAPS.contains(lower)) {
            return null;
        }
        if (type == ValueType.Scalar.BOOL) {
            if (!TRUE.contains(lower) && !FALSE.contains(lower)) {
                throw new Refusal(
                        Code.BAD_INPUT, Refusal.quote(text) + " is not a bool; write true or false, yes or no, 1 or 0");
            }
            return TRUE.contains(lower);
        }
        if (type instanceof ValueType.Scalar) {
            return numbers.read(text);
        }
        if (type instanceof ValueType.EnumOf) {
            return text;
        }
        try {
            return withGaps(Json.parseAllowingNaN(text.getBytes(UTF_8)));
        } catch (Refusal notJson) {
            throw new Refusal(
                    Code.BAD_INPUT, Refusal.quote(text) + " is not a " + type + " written as JSON, such as [1, 2]");
        }
    }

    /** The value from a file, with each NaN in it as a gap. */
    static @Nullable Object withGaps(@Nullable Object value) {
        if (value instanceof List<?> items) {
            List<@Nullable Object> each = new ArrayList<>();
            items.forEach(item -> each.add(withGaps(item)));
            return each;
        }
        if (value instanceof Map<?, ?> members) {
            Map<Object, @Nullable Object> each = new LinkedHashMap<>();
            members.forEach((name, member) -> each.put(name, withGaps(member)));
            return each;
        }
        if (value instanceof Double number && number.isInfinite()) {
            throw new Refusal(Code.BAD_INPUT, "a reading must be finite, but one is " + number);
        }
        return value instanceof Double number && number.isNaN() ? null : value;
    }

    /** Without the spaces around it, the unbreakable and the invisible ones included. */
    static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isBlank(cell.charAt(from))) {
            from++;
        }
        while (from < to && isBlank(cell.charAt(to - 1))) {
            to--;
        }
        return cell.substring(from, to);
    }

    private static boolean isBlank(char c) {
        return c <= ' ' || (c > '~' && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
    }
}
