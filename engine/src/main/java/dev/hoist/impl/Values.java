package dev.hoist.impl;

import dev.hoist.ValueType;
import dev.hoist.compile.program.Type;
import dev.hoist.step.InputLayout;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Gives the engine's types and concrete values the forms that the public API has for them. */
final class Values {
    private Values() {}

    static ValueType publish(Type type) {
        if (type instanceof Type.Scalar scalar) {
            return switch (scalar) {
                case FLOAT -> ValueType.Scalar.FLOAT;
                case INT -> ValueType.Scalar.INT;
                case BOOL -> ValueType.Scalar.BOOL;
            };
        } else if (type instanceof Type.EnumOf enumeration) {
            return new ValueType.EnumOf(enumeration.name(), enumeration.cases());
        } else if (type instanceof Type.TupleOf tuple) {
            return new ValueType.TupleOf(
                    tuple.items().stream().map(Values::publish).toList());
        } else if (type instanceof Type.RecordOf record) {
            return new ValueType.RecordOf(
                    record.name(), byField(record, i -> publish(record.items().get(i))));
        } else if (type instanceof Type.ArrayOf array) {
            return new ValueType.ArrayOf(publish(array.item()), array.size());
        }
        return new ValueType.ListOf(publish(((Type.ListOf) type).item()));
    }

    /** The value must hold only constants. */
    static Object publish(Value value, Type type) {
        List<Double> numbers = new ArrayList<>();
        flatten(value, type, numbers);
        return read(numbers.iterator(), type);
    }

    private static void flatten(Value value, Type type, List<Double> numbers) {
        if (!(value instanceof Compound compound)) {
            numbers.add(((Constant) value).number().peek());
            return;
        }
        List<Type> types = InputLayout.itemsOf(type);
        if (type instanceof Type.ListOf) {
            numbers.add((double) compound.size());
        }
        for (int i = 0; i < compound.size(); i++) {
            flatten(
                    compound.get(i),
                    type instanceof Type.ListOf list ? list.item() : types == null ? type : types.get(i),
                    numbers);
        }
    }

    /** Reads a value from numbers in the order of an {@link InputLayout}, with none missing. */
    static Object read(Iterator<Double> numbers, Type type) {
        List<Type> types = InputLayout.itemsOf(type);
        if (type instanceof Type.ListOf list) {
            types = Collections.nCopies(numbers.next().intValue(), list.item());
        } else if (types == null) {
            double number = numbers.next();
            if (type instanceof Type.EnumOf enumeration) {
                return enumeration.cases().get((int) number);
            }
            return type == Type.Scalar.FLOAT
                    ? (Object) number
                    : type == Type.Scalar.INT ? (Object) (long) number : (Object) (number != 0);
        }
        List<Object> items = new ArrayList<>();
        types.forEach(item -> items.add(read(numbers, item)));
        return type instanceof Type.RecordOf record ? byField(record, items::get) : List.copyOf(items);
    }

    static <T> Map<String, T> byField(Type.RecordOf record, IntFunction<T> item) {
        Map<String, T> fields = new LinkedHashMap<>();
        for (String field : record.fields()) {
            fields.put(field, item.apply(fields.size()));
        }
        return Collections.unmodifiableMap(fields);
    }
}
