package dev.hoist.step;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Shows from a program's instructions alone that it is linear and Gaussian, and so never draws under semi-symbolic
 * inference. It follows which values may be random, until that stops changing. Unlike a search of the shapes, it takes no
 * longer for a large state.
 */
public final class LinearityProof {
    private static final Set<String> DISTRIBUTIONS = Set.of("gaussian", "mv_gaussian", "dirac");

    /** Whether a value may hold a linear form of Gaussians; for a tuple, whether each of its items may. */
    private record Randomness(boolean any, List<Randomness> items) {
        static final Randomness KNOWN = new Randomness(false, List.of());
        static final Randomness RANDOM = new Randomness(true, List.of());

        Randomness whole() {
            return any ? RANDOM : KNOWN;
        }

        Randomness or(Randomness other) {
            if (!any || !other.any) {
                return any ? this : other.any ? other : KNOWN;
            }
            return items.isEmpty() || items.size() != other.items.size()
                    ? RANDOM
                    : new Randomness(
                            true,
                            IntStream.range(0, items.size())
                                    .mapToObj(i -> items.get(i).or(other.items.get(i)))
                                    .toList());
        }
    }

    private final Randomness[] registers;
    private final Randomness[] slots;
    private boolean changed = true;
    private boolean holds = true;

    private LinearityProof(Program program) {
        registers = new Randomness[program.registers()];
        slots = new Randomness[program.slots().size()];
        Arrays.fill(registers, Randomness.KNOWN);
        Arrays.fill(slots, Randomness.KNOWN);
    }

    /** False says only that this proof does not apply. */
    public static boolean holdsFor(Program program) {
        LinearityProof proof = new LinearityProof(program);
        while (proof.changed && proof.holds) {
            proof.changed = false;
            proof.visit(program.body());
        }
        return proof.holds;
    }

    private void visit(List<Instruction> instructions) {
        instructions.forEach(instruction -> widen(registers, instruction.target(), resultOf(instruction.operation())));
    }

    private void widen(Randomness[] places, int place, Randomness more) {
        Randomness wider = places[place].or(more);
        changed |= !wider.equals(places[place]);
        places[place] = wider;
    }

    private Randomness resultOf(Operation operation) {
        if (operation instanceof Operation.Apply apply) {
            return apply(apply.primitive(), apply.operands());
        } else if (operation instanceof Operation.Build build) {
            return new Randomness(
                    anyOf(build.items()).any,
                    build.items().stream().map(item -> registers[item]).toList());
        } else if (operation instanceof Operation.Project project) {
            Randomness source = registers[project.source()];
            return source.items.isEmpty() ? source : source.items.get(project.index());
        } else if (operation instanceof Operation.If choice) {
            requireKnown(choice.condition());
            return registers[choice.then()].or(registers[choice.otherwise()]);
        } else if (operation instanceof Operation.Merge merge) {
            return merge.branches().stream().map(branch -> registers[branch]).reduce(Randomness.KNOWN, Randomness::or);
        } else if (operation instanceof Operation.Read read) {
            return slots[read.slot()];
        } else if (operation instanceof Operation.Iterate loop) {
            return iterate(loop);
        } else if (operation instanceof Operation.Sample) {
            return Randomness.RANDOM;
        }
        check(operation);
        return Randomness.KNOWN;
    }

    /** For the operations whose result is never random. */
    private void check(Operation operation) {
        if (operation instanceof Operation.Write write) {
            widen(slots, write.slot(), registers[write.source()]);
        } else if (operation instanceof Operation.Distribution distribution) {
            holds &= DISTRIBUTIONS.contains(distribution.name());
            distribution.parameters().stream().skip(1).forEach(this::requireKnown);
        } else if (operation instanceof Operation.Select select) {
            requireKnown(select.subject());
        } else if (operation instanceof Operation.Observe observe) {
            requireKnown(observe.value());
        } else if (operation instanceof Operation.Factor factor) {
            requireKnown(factor.logWeight());
        } else if (operation instanceof Operation.Force force) {
            requireKnown(force.source());
        }
    }

    private Randomness apply(Primitive primitive, List<Integer> operands) {
        switch (primitive) {
            case COPY -> {
                return registers[operands.get(0)];
            }
            case LENGTH -> {
                return Randomness.KNOWN;
            }
            case ADD, SUBTRACT, NEGATE, SCALAR, ARRAY_ADD, ARRAY_SUBTRACT, DIAGONAL, TRANSPOSE, WINDOW, DROP_LAST -> {}
            case MULTIPLY, MATRIX_PRODUCT, ARRAY_SCALE ->
                holds &= !registers[operands.get(0)].any || !registers[operands.get(1)].any;
            case DIVIDE, INDEX -> requireKnown(operands.get(1));
            // These include the operations that lengthen a list, with which the state could grow without end.
            default -> operands.forEach(this::requireKnown);
        }
        return anyOf(operands);
    }

    private Randomness iterate(Operation.Iterate loop) {
        for (int i = 0; i < loop.arguments().size(); i++) {
            widen(registers, loop.arguments().get(i), registers[loop.operands().get(i)].whole());
        }
        visit(loop.body());
        Randomness result = registers[loop.result()].whole();
        switch (loop.kind()) {
            case INIT -> requireKnown(loop.operands().get(0));
            case FILTER -> requireKnown(loop.result());
            case FOLD -> widen(registers, loop.arguments().get(0), result);
            case MAP, ITER -> {}
        }
        return switch (loop.kind()) {
            case FILTER, FOLD -> result.or(registers[loop.operands().get(0)].whole());
            default -> result;
        };
    }

    private Randomness anyOf(List<Integer> sources) {
        return sources.stream().anyMatch(source -> registers[source].any) ? Randomness.RANDOM : Randomness.KNOWN;
    }

    private void requireKnown(int register) {
        holds &= !registers[register].any;
    }
}
