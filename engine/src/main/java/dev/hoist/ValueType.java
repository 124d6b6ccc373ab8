package dev.hoist;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The type of an input, an output or a parameter. {@code toString} writes it as the docs do, such as "float[3]". */
public sealed interface ValueType {
    /** A float, an int or a bool. */
    enum Scalar implements ValueType {
        /** A double. */
        FLOAT,
        /** A whole number whose size is below 2<sup>53</sup>. */
        INT,
        /** True or false. */
        BOOL;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * A declared enumeration.
     *
     * @param name the type's name
     * @param cases in the order of the declaration
     */
    record EnumOf(String name, List<String> cases) implements ValueType {
        @Override
        public String toString() {
            return String.join(" | ", cases);
        }
    }

    /**
     * A tuple.
     *
     * @param items the type of each; unit has none
     */
    record TupleOf(List<ValueType> items) implements ValueType {
        @Override
        public String toString() {
            return items.stream().map(ValueType::toString).collect(Collectors.joining(", ", "(", ")"));
        }
    }

    /**
     * A declared record.
     *
     * @param name the type's name
     * @param fields the type of each, in the order of the declaration
     */
    record RecordOf(String name, Map<String, ValueType> fields) implements ValueType {
        @Override
        public String toString() {
            return fields.entrySet().stream()
                    .map(field -> field.getKey() + ": " + field.getValue())
                    .collect(Collectors.joining("; ", "{", "}"));
        }
    }

    /**
     * An array. A matrix of 2 rows and 3 columns is written {@code float[2][3]}.
     *
     * @param item the type of each item
     * @param size how many there are
     */
    record ArrayOf(ValueType item, int size) implements ValueType {
        @Override
        public String toString() {
            StringBuilder sizes = new StringBuilder();
            ValueType inner = this;
            while (inner instanceof ArrayOf array) {
                sizes.append('[').append(array.size()).append(']');
                inner = array.item();
            }
            return inner.toString() + sizes;
        }
    }

    /**
     * A list of any length.
     *
     * @param item the type of each item
     */
    record ListOf(ValueType item) implements ValueType {
        @Override
        public String toString() {
            return item + " list";
        }
    }
}
