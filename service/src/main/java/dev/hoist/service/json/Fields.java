package dev.hoist.service.json;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object whose fields are read by name and type. A null field counts as absent. */
public final class Fields {
    private final Map<String, @Nullable Object> members = new LinkedHashMap<>();
    private final Code code;

    /** Faults are refused with the code, and {@code what} names the object in their messages. */
    public Fields(@Nullable Object value, String what, Code code) {
        this.code = code;
        if (!(value instanceof Map<?, ?> map)) {
            throw new Refusal(code, what + " must be a JSON object, but is " + describe(value));
        }
        map.forEach((name, member) -> members.put(String.valueOf(name), member));
    }

    /** Refuses any other field, so that a misspelt one is not taken for an absent one. */
    public Fields only(List<String> names) {
        for (String name : members.keySet()) {
            if (!names.contains(name)) {
                throw new Refusal(
                        code, Refusal.quote(name) + " is not a field; the fields are " + String.join(", ", names));
            }
        }
        return this;
    }

    public Map<String, @Nullable Object> members() {
        return members;
    }

    public boolean has(String name) {
        return members.get(name) != null;
    }

    public String text(String name) {
        return typed(name, String.class, "a string");
    }

    public boolean flag(String name) {
        return typed(name, Boolean.class, "true or false");
    }

    public double number(String name) {
        return typed(name, Number.class, "a number").doubleValue();
    }

    public long whole(String name, long least, long most) {
        Long whole = asWhole(members.get(name));
        if (whole == null || whole < least || whole > most) {
            String range = most < Long.MAX_VALUE ? " from " + least + " to " + most : " of at least " + least;
            throw wrong(name, "a whole number" + (least == Long.MIN_VALUE ? " of 64 bits" : range));
        }
        return whole;
    }

    public List<Double> numbers(String name) {
        List<Double> numbers = new ArrayList<>();
        for (Object item : typed(name, List.class, "an array of numbers")) {
            if (!(item instanceof Number number)) {
                throw wrong(name, "an array of numbers");
            }
            numbers.add(number.doubleValue());
        }
        return numbers;
    }

    public Fields object(String name) {
        return new Fields(members.get(name), name, code);
    }

    private <T> T typed(String name, Class<T> type, String expected) {
        Object value = members.get(name);
        if (!type.isInstance(value)) {
            throw wrong(name, expected);
        }
        return type.cast(value);
    }

    private Refusal wrong(String name, String expected) {
        String found = members.containsKey(name) ? describe(members.get(name)) : "absent";
        return new Refusal(code, name + " must be " + expected + ", but is " + found);
    }

    /** The value of a number such as 3 or 3.0 that is exactly a whole one, or else null. */
    public static @Nullable Long asWhole(@Nullable Object value) {
        if (value instanceof Double number && number == Math.rint(number) && Math.abs(number) <= 0x1p53) {
            return number.longValue();
        }
        return value instanceof Long whole ? whole : null;
    }

    public static String describe(@Nullable Object value) {
        if (value instanceof String text) {
            return "the string " + Refusal.quote(text);
        }
        return value instanceof Map ? "an object" : value instanceof List ? "an array" : String.valueOf(value);
    }
}
