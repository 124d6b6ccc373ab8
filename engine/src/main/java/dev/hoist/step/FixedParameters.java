package dev.hoist.step;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Families;
import dev.hoist.symbolic.expressions.Origin;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The slots that are sampled once, at the first step, from a distribution with many values. Once they are drawn,
 * resampling can only lose their values, so the filter watches them and may move them. Immutable.
 */
public final class FixedParameters {
    /** The values that a slot's numbers can have. */
    public enum Support {
        REAL,
        POSITIVE,
        UNIT_INTERVAL,
        /** Between the values of two registers. */
        INTERVAL,
        /** Ints, or floats whose range could not be worked out. */
        UNKNOWN
    }

    /** One such slot. The registers are those of an {@link Support#INTERVAL}. */
    public record Fixed(int slot, Support support, int lowRegister, int highRegister) {}

    private static final int MOST_DEPTH = 32;

    private final Map<Integer, Operation> definitions = new HashMap<>();
    private final Map<Integer, Instruction> instructions = new HashMap<>();
    private final List<Fixed> slots = new ArrayList<>();
    private final Set<Integer> loopArguments = new HashSet<>();

    private final Set<Origin> samples = new HashSet<>();

    private FixedParameters() {}

    static FixedParameters of(Program program) {
        FixedParameters finder = new FixedParameters();
        finder.index(program.body());
        for (Instruction instruction : program.body()) {
            if (instruction.operation() instanceof Operation.Write write
                    && finder.through(write.source()) instanceof Operation.Merge merge
                    && finder.through(merge.selector()) instanceof Operation.IsEmpty
                    && new Operation.Read(write.slot())
                            .equals(finder.through(merge.branches().get(0)))
                    && finder.comesFromWideSample(merge.branches().get(1))) {
                finder.slots.add(finder.describe(write.slot(), merge.branches().get(1), 0));
            }
        }
        return finder;
    }

    public List<Fixed> slots() {
        return slots;
    }

    /** The {@code sample}s that the slots come from. */
    Set<Origin> samples() {
        return samples;
    }

    /** The body's instructions that a register needs, in order; null if it depends on more than constants. */
    @Nullable
    List<Instruction> instructionsFor(int register) {
        List<Instruction> needed = new ArrayList<>();
        return collect(register, needed, 0) ? needed : null;
    }

    private boolean collect(int register, List<Instruction> needed, int depth) {
        Instruction instruction = instructions.get(register);
        if (instruction == null) {
            // A constant's, unless it is the argument of a loop.
            return !loopArguments.contains(register);
        }
        Operation operation = instruction.operation();
        List<Integer> operands = operation instanceof Operation.Apply apply
                ? apply.operands()
                : operation instanceof Operation.Project || operation instanceof Operation.Build
                        ? sources(operation)
                        : operation instanceof Operation.Literal ? List.of() : null;
        if (operands == null
                || depth + needed.size() > MOST_DEPTH
                || !operands.stream().allMatch(operand -> collect(operand, needed, depth + 1))) {
            return false;
        }
        needed.add(new Instruction(register, operation, null, instruction.position()));
        return true;
    }

    /** A function of samples is followed only as far as its range is plain to see. */
    private Fixed describe(int slot, int register, int depth) {
        Operation operation = depth < MOST_DEPTH ? through(register) : null;
        if (operation instanceof Operation.Iterate loop && loop.kind() != Operation.Iterate.Kind.FOLD) {
            return describe(slot, loop.result(), depth + 1);
        }
        Support support = Support.UNKNOWN;
        if (operation instanceof Operation.Sample sample
                && through(sample.distribution()) instanceof Operation.Distribution law) {
            if (law.name().equals("uniform_float")) {
                return new Fixed(
                        slot,
                        Support.INTERVAL,
                        law.parameters().get(0),
                        law.parameters().get(1));
            }
            support = switch (law.name()) {
                case "gaussian", "mv_gaussian", "student_t" -> Support.REAL;
                case "gamma", "inverse_gamma", "exponential", "lognormal" -> Support.POSITIVE;
                case "beta" -> Support.UNIT_INTERVAL;
                default -> Support.UNKNOWN;
            };
        } else if (operation instanceof Operation.Apply apply) {
            List<Support> random = apply.operands().stream()
                    .filter(operand -> instructionsFor(operand) == null)
                    .distinct()
                    .map(operand -> describe(slot, operand, depth + 4).support)
                    .toList();
            support = random.size() == 1 ? supportOf(apply, random.get(0)) : Support.UNKNOWN;
        }
        return new Fixed(slot, support, -1, -1);
    }

    /** The range of a function of one random operand. What is called positive is moved only while it is. */
    private static Support supportOf(Operation.Apply apply, Support operand) {
        boolean square =
                apply.operands().size() == 2 && Set.copyOf(apply.operands()).size() == 1;
        if (operand != Support.REAL && operand != Support.POSITIVE) {
            return Support.UNKNOWN;
        }
        boolean real = operand == Support.REAL;
        return switch (apply.primitive()) {
            case EXP -> real ? Support.POSITIVE : Support.UNKNOWN;
            case LOG -> Support.REAL;
            case ABS, SQRT, POWER -> Support.POSITIVE;
            case MULTIPLY -> square ? Support.POSITIVE : operand;
            case DIVIDE, SCALAR -> operand;
            case ADD, SUBTRACT, NEGATE -> real ? Support.REAL : Support.UNKNOWN;
            default -> Support.UNKNOWN;
        };
    }

    private void index(List<Instruction> body) {
        for (Instruction instruction : body) {
            instructions.put(instruction.target(), instruction);
            definitions.put(instruction.target(), instruction.operation());
            if (instruction.operation() instanceof Operation.Iterate loop) {
                loopArguments.addAll(loop.arguments());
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
        boolean found = false;
        Set<Integer> seen = new HashSet<>();
        Deque<Integer> pending = new ArrayDeque<>(List.of(register));
        while (!pending.isEmpty()) {
            int next = pending.pop();
            Operation operation = seen.add(next) ? definitions.get(next) : null;
            if (operation instanceof Operation.Sample sample
                    && through(sample.distribution()) instanceof Operation.Distribution distribution
                    && hasManyValues(distribution.name())) {
                found = true;
                samples.add(new Origin(
                        sample.name(),
                        Objects.requireNonNull(instructions.get(next))
                                .position()
                                .line()));
            }
            pending.addAll(operation == null ? List.of() : sources(operation));
        }
        return found;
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
