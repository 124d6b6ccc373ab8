package dev.hoist.impl;

import dev.hoist.Limit;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.step.InputLayout;
import dev.hoist.syntax.ConstantWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;

/** Writes the values of parameters in the model language. */
final class Literals {
    private Literals() {}

    /** The model's source, with these values in place of its own. */
    static String source(CompiledModel model, Map<String, Object> params) {
        Map<String, ConstantWriter.Literal> literals = new LinkedHashMap<>();
        params.forEach((name, value) -> {
            Type type =
                    model.program.parameters().get(model.parameterIndex(name)).type();
            Program.Input target = new Program.Input(name, type, false);
            literals.put(
                    name, of(ValueEncoder.encode(target, value, false, model.intLimit(Limit.SEQUENCE_SIZE)), type));
        });
        return ConstantWriter.write(model.source(), literals, model.intLimit(Limit.NESTING));
    }

    private static ConstantWriter.Literal of(double[] numbers, Type type) {
        Type item = type;
        while (item instanceof Type.ArrayOf array) {
            item = array.item();
        }
        List<String> numerals = item == Type.Scalar.FLOAT
                ? Arrays.stream(numbers).mapToObj(Literals::numeral).toList()
                : List.of();
        List<String> diagonal = new ArrayList<>();
        if (type instanceof Type.ArrayOf rows && numerals.size() == rows.size() * rows.size()) {
            for (int i = 0; i < numbers.length; i++) {
                if (i % (rows.size() + 1) == 0) {
                    diagonal.add(numerals.get(i));
                } else if (numbers[i] != 0) {
                    diagonal.clear();
                    break;
                }
            }
        }
        return new ConstantWriter.Literal(text(Arrays.stream(numbers).iterator(), type), numerals, diagonal);
    }

    private static String text(PrimitiveIterator.OfDouble numbers, Type type) {
        List<Type> types = InputLayout.itemsOf(type);
        if (type instanceof Type.ListOf list) {
            types = Collections.nCopies((int) numbers.nextDouble(), list.item());
        } else if (types == null) {
            double number = numbers.nextDouble();
            if (type instanceof Type.EnumOf enumeration) {
                return enumeration.cases().get((int) number);
            }
            return type == Type.Scalar.FLOAT
                    ? numeral(number)
                    : type == Type.Scalar.INT ? Long.toString((long) number) : Boolean.toString(number != 0);
        }
        List<String> items = new ArrayList<>();
        for (Type item : types) {
            String field =
                    type instanceof Type.RecordOf record ? record.fields().get(items.size()) + " = " : "";
            items.add(field + text(numbers, item));
        }
        if (type instanceof Type.TupleOf) {
            return "(" + String.join(", ", items) + ")";
        }
        String joined = String.join("; ", items);
        return type instanceof Type.ArrayOf
                ? "[| " + joined + " |]"
                : type instanceof Type.ListOf ? "[" + joined + "]" : "{ " + joined + " }";
    }

    /** It reads back as the same double. */
    private static String numeral(double number) {
        String text = Double.toString(number).replace(".0E", "E").replace('E', 'e');
        return text.endsWith(".0") ? text.substring(0, text.length() - 1) : text;
    }
}
