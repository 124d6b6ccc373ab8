package dev.hoist.impl;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Value;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that a compiled model holds.  */
final class ProgramSize {
    private static final long MODEL_BYTES = 8192;
    private static final long INSTRUCTION_BYTES = 200;
    private static final long OPERAND_BYTES = 20;
    private static final long NUMBER_BYTES = 80;

    private ProgramSize() {}

    static long of(String source, Program program, @Nullable Value[] constants) {
        Set<Value> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Value> pending = new ArrayDeque<>();
        Arrays.stream(constants).filter(Objects::nonNull).forEach(pending::add);
        while (!pending.isEmpty()) {
            Value value = pending.pop();
            if (seen.add(value) && value instanceof Compound compound) {
                pending.addAll(compound.items());
            }
        }
        return MODEL_BYTES
                + 2L * source.length()
                + of(program.constants())
                + of(program.body())
                + NUMBER_BYTES * seen.size();
    }

    private static long of(List<Instruction> instructions) {
        long bytes = INSTRUCTION_BYTES * instructions.size();
        for (Instruction instruction : instructions) {
            if (instruction.operation() instanceof Operation.Iterate loop) {
                bytes += of(loop.body());
            } else if (instruction.operation() instanceof Operation.Build build) {
                bytes += OPERAND_BYTES * build.items().size();
            }
        }
        return bytes;
    }
}
