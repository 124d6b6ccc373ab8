package dev.hoist.filter;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Families;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the slots that are sampled once, at the first step, from a distribution with many values. Resampling can only
 * lose such values, so {@link HealthMonitor} watches them.
 */
final class FixedParameters {
    private final Map<Integer, Operation> definitions = new HashMap<>();

    private FixedParameters(Program program) {
        index(program.body());
    }

    static List<Integer> slotsOf(Program program) {
        FixedParameters finder = new FixedParameters(program);
        List<Integer> slots = new ArrayList<>();
        for (Instruction instruction : program.body()) {
            if (instruction.operation() instanceof Operation.Write write
                    && finder.through(write.source()) instanceof Operation.Merge merge
                    && finder.through(merge.selector()) instanceof Operation.IsEmpty
                    && new Operation.Read(write.slot())
                            .equals(finder.through(merge.branches().get(0)))
                    && finder.comesFromWideSample(merge.branches().get(1))) {
                slots.add(write.slot());
            }
        }
        return slots;
    }

    private void index(List<Instruction> instructions) {
        for (Instruction instruction : instructions) {
            definitions.put(instruction.target(), instruction.operation());
            if (instruction.operation() instanceof Operation.Iterate loop) {
                index(loop.body());
            }
        }
    }

    /** The operation behind a register, seen through copies and {@code value}. */
    private @Nullable Operation through(int register) {
        Operation operation = definitions.get(register);
        while (operation instanceof Operation.Force
                || (operation instanceof Operation.Apply apply && apply.primitive() == Primitive.COPY)) {
            operation = definitions.get(sources(operation).get(0));
        }
        return operation;
    }

    private boolean comesFromWideSample(int register) {
        Set<Integer> seen = new HashSet<>();
        Deque<Integer> pending = new ArrayDeque<>(List.of(register));
        while (!pending.isEmpty()) {
            int next = pending.pop();
            Operation operation = seen.add(next) ? definitions.get(next) : null;
            if (operation instanceof Operation.Sample sample
                    && through(sample.distribution()) instanceof Operation.Distribution distribution
                    && hasManyValues(distribution.name())) {
                return true;
            }
            pending.addAll(operation == null ? List.of() : sources(operation));
        }
        return false;
    }

    private static boolean hasManyValues(String name) {
        return name.equals("mv_gaussian")
                || name.equals(Dirichlet.FAMILY.name())
                || Families.signatures().stream()
                        .anyMatch(signature -> signature.name().equals(name) && signature.result() != Type.Scalar.BOOL);
    }

    /** The registers whose values flow into the result. A condition or a comparison only chooses, so it is left out. */
    private static List<Integer> sources(Operation operation) {
        if (operation instanceof Operation.Apply apply) {
            return Set.of(Primitive.LESS, Primitive.LESS_OR_EQUAL, Primitive.EQUAL)
                            .contains(apply.primitive())
                    ? List.of()
                    : apply.operands();
        } else if (operation instanceof Operation.Force force) {
            return List.of(force.source());
        } else if (operation instanceof Operation.Build build) {
            return build.items();
        } else if (operation instanceof Operation.Project project) {
            return List.of(project.source());
        } else if (operation instanceof Operation.Merge merge) {
            return merge.branches();
        }
        return operation instanceof Operation.Iterate loop ? List.of(loop.result()) : List.of();
    }
}
