package dev.hoist.compile.program;

import dev.hoist.syntax.Position;
import java.util.List;

/**
 * A checked model: every call is inlined, and the instructions are in an order in which they can run.
 *
 * @param constants the instructions that compute the constants; they read no input and no slot, and come first
 * @param body the rest of a step
 */
public record Program(
        String entry,
        List<Input> inputs,
        List<Output> outputs,
        List<Parameter> parameters,
        List<Slot> slots,
        int registers,
        List<Instruction> constants,
        List<Instruction> body) {

    /** The same instructions, of which nothing is reported. */
    public Program withoutOutputs() {
        return new Program(entry, inputs, List.of(), parameters, slots, registers, constants, body);
    }

    /** An input. For a signal, the type is that of its value. */
    public record Input(String name, Type type, boolean signal) {}

    /** An output, and the register that holds it at the end of a step. */
    public record Output(String name, Type type, int register, Position position) {}

    /**
     * A constant that the entry reaches.
     *
     * @param register holds its value once the constants have run
     * @param fixed whether a size was computed from it, so that a session cannot override it
     */
    public record Parameter(String name, Type type, int register, boolean fixed) {}

    /**
     * A cell of memory.
     *
     * @param key unique in the program, and made only from the source (the construct, its position, and the positions
     *     of the calls that lead to it), so that a snapshot can name the slot to a later compiler
     * @param name the variable that the slot remembers, for reports to the user
     */
    public record Slot(String key, String name, Position position) {}
}
