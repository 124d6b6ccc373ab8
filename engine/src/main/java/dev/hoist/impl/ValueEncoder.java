package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.step.InputLayout;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Checks a user's value against its type, and writes it in the order of an {@link InputLayout}. */
final class ValueEncoder {
    private static final double INT_BOUND = 0x1p53;

    private final DoubleStream.Builder numbers = DoubleStream.builder();
    private final boolean isInput;
    private final int sequenceSize;

    private ValueEncoder(boolean isInput, int sequenceSize) {
        this.isInput = isInput;
        this.sequenceSize = sequenceSize;
    }

    /** Only an input, as against a parameter, may be missing in whole or in part. */
    static double[] encode(Program.Input target, @Nullable Object value, boolean isInput, int sequenceSize) {
        ValueEncoder encoder = new ValueEncoder(isInput, sequenceSize);
        if (target.signal()) {
            encoder.numbers.add(value == null ? Double.NaN : 1);
        }
        encoder.write(value, target.type(), target.name());
        return encoder.numbers.build().toArray();
    }

    /** Whether a float, an int, a bool or an enumeration has a value with this number. */
    static boolean fits(double number, Type type) {
        if (type == Type.Scalar.FLOAT) {
            return Double.isFinite(number);
        }
        if (type instanceof Type.EnumOf enumeration) {
            return number == Math.rint(number)
                    && number >= 0
                    && number < enumeration.cases().size();
        }
        return type == Type.Scalar.INT
                ? number == Math.rint(number) && Math.abs(number) < INT_BOUND
                : type == Type.Scalar.BOOL && (number == 0 || number == 1);
    }

    private void write(@Nullable Object value, Type type, String path) {
        if (value == null && isInput) {
            DoubleStream.generate(() -> Double.NaN)
                    .limit(InputLayout.missingWidth(type))
                    .forEach(numbers);
        } else if (type instanceof Type.Scalar) {
            boolean isBool = type == Type.Scalar.BOOL && value instanceof Boolean;
            double number = isBool
                    ? (Boolean.TRUE.equals(value) ? 1 : 0)
                    : value instanceof Number n ? n.doubleValue() : Double.NaN;
            require(fits(number, type), value, type, path);
            numbers.add(type == Type.Scalar.FLOAT ? number : number + 0.0);
        } else if (type instanceof Type.EnumOf enumeration) {
            int index = value instanceof String name ? enumeration.cases().indexOf(name) : -1;
            require(index >= 0, value, type, path);
            numbers.add(index);
        } else if (type instanceof Type.RecordOf record) {
            writeRecord(value, record, path);
        } else {
            writeItems(value, type, path);
        }
    }

    private void writeRecord(@Nullable Object value, Type.RecordOf record, String path) {
        require(value instanceof Map<?, ?>, value, record, path);
        Map<?, ?> fields = (Map<?, ?>) Objects.requireNonNull(value);
        for (Object key : fields.keySet()) {
            if (!(key instanceof String name && record.fields().contains(name))) {
                throw refusal(
                        path,
                        "has no field " + Errors.quote(String.valueOf(key)) + "; its type is "
                                + Values.publish(record));
            }
        }
        for (int i = 0; i < record.fields().size(); i++) {
            write(
                    fields.get(record.fields().get(i)),
                    record.items().get(i),
                    path + "." + record.fields().get(i));
        }
    }

    private void writeItems(@Nullable Object value, Type type, String path) {
        int size = sizeOf(value);
        List<Type> types = InputLayout.itemsOf(type);
        require(size >= 0 && (types == null || types.size() == size), value, type, path);
        if (type instanceof Type.ListOf list) {
            if (size > sequenceSize) {
                throw Errors.of(
                        ErrorCode.LIMIT_EXCEEDED,
                        Errors.quote(path) + " has " + size + " items, but the limit sequence_size is " + sequenceSize);
            }
            numbers.add(size);
            types = Collections.nCopies(size, list.item());
        }
        Iterator<?> listed = value instanceof List<?> list ? list.iterator() : null;
        for (int i = 0; i < size; i++) {
            write(
                    listed != null ? listed.next() : Array.get(value, i),
                    Objects.requireNonNull(types).get(i),
                    path + "[" + i + "]");
        }
    }

    private static int sizeOf(@Nullable Object value) {
        if (value instanceof List<?> list) {
            return list.size();
        }
        return value != null && value.getClass().isArray() ? Array.getLength(value) : -1;
    }

    private void require(boolean holds, @Nullable Object value, Type type, String path) {
        if (!holds) {
            throw refusal(path, "must be " + expected(type) + ", but is " + describe(value));
        }
    }

    private HoistException refusal(String path, String what) {
        return Errors.of(
                isInput ? ErrorCode.BAD_INPUT : ErrorCode.BAD_OPTION,
                "the " + (isInput ? "input " : "parameter ") + Errors.quote(path) + " " + what);
    }

    private static String expected(Type type) {
        if (type instanceof Type.Scalar scalar) {
            return switch (scalar) {
                case FLOAT -> "a finite float";
                case INT -> "an int (a whole number below 2^53)";
                case BOOL -> "a bool (true, false, 1 or 0)";
            };
        }
        List<Type> items = InputLayout.itemsOf(type);
        if (type instanceof Type.EnumOf) {
            return "one of " + Values.publish(type);
        }
        return "a " + Values.publish(type)
                + (items == null || type instanceof Type.RecordOf ? "" : ", an array of " + items.size() + " items");
    }

    private static String describe(@Nullable Object value) {
        if (value instanceof String text) {
            return "the text " + Errors.quote(text);
        } else if (value instanceof BigDecimal || value instanceof java.math.BigInteger) {
            return String.valueOf(((Number) value).doubleValue());
        } else if (value == null || value instanceof Number || value instanceof Boolean) {
            return String.valueOf(value);
        }
        return sizeOf(value) >= 0 ? "an array of " + sizeOf(value) + " items" : "an object";
    }
}
