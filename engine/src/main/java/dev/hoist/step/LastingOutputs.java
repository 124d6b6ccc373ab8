package dev.hoist.step;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the outputs that have one value at every step: formulas of constants, and of what {@code init} alone defines. */
final class LastingOutputs {
    private final Map<Integer, Operation> definitions = new HashMap<>();
    private final Map<Integer, Integer> written = new HashMap<>();
    private final Set<Integer> cleared = new HashSet<>();
    private final BitSet changing = new BitSet();

    private LastingOutputs(Program program) {
        for (Instruction instruction : program.body()) {
            definitions.put(instruction.target(), instruction.operation());
            if (instruction.operation() instanceof Operation.Write write) {
                written.put(write.slot(), write.source());
            } else if (instruction.operation() instanceof Operation.Clear clear) {
                cleared.addAll(clear.slots());
            }
        }
        for (Instruction instruction : program.body()) {
            changing.set(instruction.target(), instruction.clock() != null || !lasts(instruction));
        }
    }

    /** Their indices. One with a list in it is left out. */
    static List<Integer> of(Program program) {
        BitSet changing = new LastingOutputs(program).changing;
        return IntStream.range(0, program.outputs().size())
                .filter(i -> !changing.get(program.outputs().get(i).register())
                        && !InputLayout.hasList(program.outputs().get(i).type()))
                .boxed()
                .toList();
    }

    private boolean lasts(Instruction instruction) {
        Operation operation = instruction.operation();
        if (operation instanceof Operation.Merge merge) {
            return definitions.get(original(merge.selector())) instanceof Operation.IsEmpty test
                    && !cleared.contains(test.slot())
                    && new Operation.Read(test.slot())
                            .equals(definitions.get(original(merge.branches().get(0))))
                    && original(written.getOrDefault(test.slot(), -1)) == instruction.target();
        }
        List<Integer> operands = operandsOf(operation);
        return operands != null && operands.stream().noneMatch(changing::get);
    }

    /** Null unless the operation is a plain function of them. */
    private static @Nullable List<Integer> operandsOf(Operation operation) {
        if (operation instanceof Operation.Apply apply) {
            return apply.operands();
        } else if (operation instanceof Operation.Build build) {
            return build.items();
        } else if (operation instanceof Operation.Project project) {
            return List.of(project.source());
        } else if (operation instanceof Operation.Force force) {
            return List.of(force.source());
        } else if (operation instanceof Operation.If choice) {
            return List.of(choice.condition(), choice.then(), choice.otherwise());
        }
        return operation instanceof Operation.Literal ? List.of() : null;
    }

    private int original(int register) {
        return definitions.get(register) instanceof Operation.Apply apply && apply.primitive() == Primitive.COPY
                ? original(apply.operands().get(0))
                : register;
    }
}
