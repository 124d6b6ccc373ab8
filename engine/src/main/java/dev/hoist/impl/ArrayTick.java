package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Limit;
import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.compile.program.Type;
import dev.hoist.step.InputLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Tick}: the inputs, checked and laid out as a kernel reads them. */
public final class ArrayTick implements Tick {
    final CompiledModel model;
    private final InputLayout layout;
    private final double[] fixed;
    /** The inputs that have a list in them, by index. */
    private final Map<Integer, double[]> variable = new TreeMap<>();

    ArrayTick(CompiledModel model, InputLayout layout) {
        this.model = model;
        this.layout = layout;
        this.fixed = new double[layout.fixedWidth()];
        for (int i = 0; i < layout.inputs().size(); i++) {
            if (layout.offset(i) < 0) {
                variable.put(i, fixed);
            }
        }
        clear();
    }

    @Override
    public Tick set(String input, @Nullable Object value) {
        Integer index = model.inputIndices.get(input);
        if (index == null) {
            throw Errors.unknown(
                    ErrorCode.UNKNOWN_INPUT,
                    input,
                    "input",
                    model.inputs().stream().map(Model.Input::name).toList());
        }
        return value instanceof Double number && layout.inputs().get(index).type() instanceof Type.Scalar
                ? set(index, number)
                : put(index, value, true);
    }

    @Override
    public Tick set(int input, double value) {
        Type[] types = layout.numberTypes(input);
        if (types.length != 1 || !ValueEncoder.fits(value, types[0])) {
            return put(input, value, true);
        }
        fixed[start(input)] = types[0] == Type.Scalar.FLOAT ? value : value + 0.0;
        return this;
    }

    @Override
    public Tick set(int input, double[] numbers) {
        Type[] types = layout.numberTypes(input);
        boolean fits = layout.offset(input) >= 0 && numbers.length == types.length;
        for (int i = 0; fits && i < numbers.length; i++) {
            fits = ValueEncoder.fits(numbers[i], types[i]) || Double.isNaN(numbers[i]);
        }
        if (!fits) {
            Model.Input named = model.inputs().get(input);
            throw Errors.of(
                    ErrorCode.BAD_INPUT,
                    "the numbers given for the input " + Errors.quote(named.name()) + " are not those of a "
                            + named.type());
        }
        for (int i = 0, start = start(input); i < numbers.length; i++) {
            fixed[start + i] = types[i] == Type.Scalar.FLOAT ? numbers[i] : numbers[i] + 0.0;
        }
        return this;
    }

    /** Marks a signal as present, and gives the place of the input's first number. */
    private int start(int input) {
        int offset = layout.offset(input);
        if (layout.isSignal(input)) {
            fixed[offset++] = 1;
        }
        return offset;
    }

    /** Sets one entry of the layout, which may be that of a session's parameters. */
    Tick put(int index, @Nullable Object value, boolean isInput) {
        double[] numbers =
                ValueEncoder.encode(layout.inputs().get(index), value, isInput, model.intLimit(Limit.SEQUENCE_SIZE));
        if (layout.offset(index) < 0) {
            variable.put(index, numbers);
        } else {
            System.arraycopy(numbers, 0, fixed, layout.offset(index), numbers.length);
        }
        return this;
    }

    @Override
    public Tick clear() {
        Arrays.fill(fixed, Double.NaN);
        if (!variable.isEmpty()) {
            List.copyOf(variable.keySet()).forEach(index -> put(index, null, true));
        }
        return this;
    }

    /** The whole tick. It is not a copy if no input has a list in it. */
    double[] numbers() {
        if (variable.isEmpty()) {
            return fixed;
        }
        double[] all = Arrays.copyOf(
                fixed,
                fixed.length
                        + variable.values().stream()
                                .mapToInt(part -> part.length)
                                .sum());
        int offset = fixed.length;
        for (double[] part : variable.values()) {
            System.arraycopy(part, 0, all, offset, part.length);
            offset += part.length;
        }
        return all;
    }

    /** The numbers of a tick that is about to be given to this model. */
    @SuppressWarnings("ReferenceEquality")
    static double[] numbersOf(Tick tick, CompiledModel model) {
        if (tick instanceof ArrayTick array
                && (array.model == model || array.layout.inputs().equals(model.layout.inputs()))) {
            return array.numbers();
        }
        throw Errors.of(ErrorCode.BAD_INPUT, "the tick was made by a model with other inputs");
    }
}
