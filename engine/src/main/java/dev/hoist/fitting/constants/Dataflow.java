package dev.hoist.fitting.constants;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where the value of each of a program's registers comes from, through memory and loops too. Immutable. */
public final class Dataflow {
    final Program program;
    /** The {@code observe}s and {@code factor}s. */
    final List<Instruction> scorings = new ArrayList<>();

    private final @Nullable Instruction[] instructions;
    private final Map<Integer, Operation.Iterate> loops = new HashMap<>();
    private final Map<Integer, List<Instruction>> writes = new HashMap<>();
    private final Map<Integer, List<Instruction>> clears = new HashMap<>();
    private final BitSet random;
    private final BitSet varying;
    private final BitSet adjustable;
    private final BitSet derived;

    public Dataflow(Program program) {
        this.program = program;
        this.instructions = new Instruction[program.registers()];
        index(program.constants());
        index(program.body());
        List<List<Integer>> readers = new ArrayList<>();
        for (int register = 0; register < instructions.length; register++) {
            readers.add(new ArrayList<>(2));
        }
        for (int register = 0; register < instructions.length; register++) {
            for (int source : sources(register)) {
                readers.get(source).add(register);
            }
        }
        random = downstream(readers, Operation.Sample.class::isInstance);
        varying = downstream(
                readers,
                each -> each instanceof Operation.Sample
                        || each instanceof Operation.Input
                        || each instanceof Operation.Read);
        derived = downstream(readers, Operation.Parameter.class::isInstance);
        adjustable = downstream(
                readers,
                each -> each instanceof Operation.Parameter parameter
                        && isFittable(program.parameters().get(parameter.index())));
    }

    /** Whether it is a float, or an array of them with any number of dimensions. */
    public static boolean isFittable(Program.Parameter parameter) {
        Type type = parameter.type();
        while (type instanceof Type.ArrayOf array) {
            type = array.item();
        }
        return type == Type.Scalar.FLOAT && !parameter.fixed();
    }

    private void index(List<Instruction> block) {
        for (Instruction instruction : block) {
            instructions[instruction.target()] = instruction;
            Operation operation = instruction.operation();
            if (operation instanceof Operation.Iterate loop) {
                loop.arguments().forEach(argument -> loops.put(argument, loop));
                index(loop.body());
            } else if (operation instanceof Operation.Write write) {
                writes.computeIfAbsent(write.slot(), slot -> new ArrayList<>()).add(instruction);
            } else if (operation instanceof Operation.Clear clear) {
                clear.slots()
                        .forEach(slot -> clears.computeIfAbsent(slot, unused -> new ArrayList<>())
                                .add(instruction));
            }
            if (scores(operation)) {
                scorings.add(instruction);
            }
        }
    }

    /** A loop counts too, since its lists and its clock decide what its body scores. */
    private static boolean scores(Operation operation) {
        return operation instanceof Operation.Observe
                || operation instanceof Operation.Factor
                || (operation instanceof Operation.Iterate loop
                        && loop.body().stream().anyMatch(inner -> scores(inner.operation())));
    }

    private BitSet downstream(List<List<Integer>> readers, Predicate<Operation> isOrigin) {
        BitSet reached = new BitSet();
        Deque<Integer> pending = new ArrayDeque<>();
        for (Instruction instruction : instructions) {
            if (instruction != null && isOrigin.test(instruction.operation())) {
                pending.add(instruction.target());
            }
        }
        while (!pending.isEmpty()) {
            int register = pending.remove();
            if (!reached.get(register)) {
                reached.set(register);
                pending.addAll(readers.get(register));
            }
        }
        return reached;
    }

    /** The indices of the inputs that these registers depend on. */
    BitSet inputsOf(Collection<Integer> registers) {
        BitSet seen = new BitSet();
        BitSet inputs = new BitSet();
        Deque<Integer> pending = new ArrayDeque<>(registers);
        while (!pending.isEmpty()) {
            int register = pending.remove();
            if (!seen.get(register)) {
                seen.set(register);
                pending.addAll(sources(register));
                if (operation(register) instanceof Operation.Input input) {
                    inputs.set(input.index());
                }
            }
        }
        return inputs;
    }

    /** The registers that a register's value is computed from. */
    List<Integer> sources(int register) {
        Operation operation = operation(register);
        if (operation instanceof Operation.Apply apply) {
            return apply.operands();
        } else if (operation instanceof Operation.Build build) {
            return build.items();
        } else if (operation instanceof Operation.Distribution law) {
            return law.parameters();
        } else if (operation instanceof Operation.If choice) {
            return List.of(choice.condition(), choice.then(), choice.otherwise());
        } else if (operation instanceof Operation.Merge merge) {
            return joined(merge.branches(), merge.selector());
        } else if (operation instanceof Operation.Read read) {
            return writes.getOrDefault(read.slot(), List.of()).stream()
                    .map(Instruction::target)
                    .toList();
        } else if (operation instanceof Operation.IsEmpty test) {
            return clears.getOrDefault(test.slot(), List.of()).stream()
                    .map(Instruction::target)
                    .toList();
        }
        Operation.Iterate loop = operation instanceof Operation.Iterate own ? own : loops.get(register);
        if (loop != null) {
            boolean feedsBack = operation != null || loop.kind() == Operation.Iterate.Kind.FOLD;
            return feedsBack ? joined(loop.operands(), loop.result()) : loop.operands();
        }
        int only = onlySource(operation);
        return only < 0 ? List.of() : List.of(only);
    }

    private static int onlySource(@Nullable Operation operation) {
        if (operation instanceof Operation.Parameter parameter) {
            return parameter.definition();
        } else if (operation instanceof Operation.Project project) {
            return project.source();
        } else if (operation instanceof Operation.Select select) {
            return select.subject();
        } else if (operation instanceof Operation.IsPresent test) {
            return test.signal();
        } else if (operation instanceof Operation.Write write) {
            return write.source();
        } else if (operation instanceof Operation.Sample sample) {
            return sample.distribution();
        }
        return operation instanceof Operation.Force force ? force.source() : -1;
    }

    private static List<Integer> joined(List<Integer> registers, int last) {
        List<Integer> all = new ArrayList<>(registers);
        all.add(last);
        return all;
    }

    /** Null for the argument of a loop. */
    @Nullable
    Operation operation(int register) {
        Instruction instruction = instructions[register];
        return instruction == null ? null : instruction.operation();
    }

    Instruction.@Nullable Clock clock(int register) {
        Instruction instruction = instructions[register];
        return instruction == null ? null : instruction.clock();
    }

    /** The loop of which the register is an argument. */
    Operation.@Nullable Iterate loopOf(int register) {
        return loops.get(register);
    }

    /** The register itself, or the one that it is a copy of. */
    int original(int register) {
        while (operation(register) instanceof Operation.Apply apply
                && (apply.primitive() == Primitive.COPY || apply.primitive() == Primitive.SCALAR)) {
            register = apply.operands().get(0);
        }
        return register;
    }

    /** The operands, if this primitive computes the register; otherwise none. */
    List<Integer> operandsOf(Primitive primitive, int register) {
        return operation(original(register)) instanceof Operation.Apply apply && apply.primitive() == primitive
                ? apply.operands()
                : List.of();
    }

    /** The number that the source spells out there, or NaN. */
    double literal(int register) {
        List<Integer> negated = operandsOf(Primitive.NEGATE, register);
        int number = original(negated.isEmpty() ? register : negated.get(0));
        double value = operation(number) instanceof Operation.Literal literal ? literal.value() : Double.NaN;
        return negated.isEmpty() ? value : -value;
    }

    /** Whether the merge takes its second branch at the first step and never again. */
    boolean marksFirstStep(Operation.Merge merge) {
        return operation(merge.selector()) instanceof Operation.IsEmpty test && !clears.containsKey(test.slot());
    }

    /** Whether it depends on a {@code sample}. */
    boolean isRandom(int register) {
        return random.get(register);
    }

    /** Whether it may change from step to step. */
    boolean isVarying(int register) {
        return varying.get(register);
    }

    /** Whether it depends on a constant of any type. */
    boolean readsAConstant(int register) {
        return derived.get(register);
    }

    /** Whether it depends on a constant that could be fitted. */
    boolean isAdjustable(int register) {
        return adjustable.get(register);
    }
}
