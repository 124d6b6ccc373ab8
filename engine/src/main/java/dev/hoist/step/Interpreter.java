package dev.hoist.step;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Runs a program's instructions in order. */
final class Interpreter {
    private final StepContext context;
    private final InputReader inputs;
    private final IntFunction<@Nullable Value> overrides;
    private final @Nullable Value[] registers;
    private final List<@Nullable Value> memory;
    private final List<@Nullable Value> nextMemory;
    private final Primitives primitives;
    private final Sampler sampling;
    private final Observer observing;
    private @Nullable ReadingSampler predicting;

    /** {@code memory} is emptied where a reset falls, and the step's writes go to {@link #nextMemory}. */
    Interpreter(
            StepContext context,
            Variant.Mode mode,
            InputReader inputs,
            IntFunction<@Nullable Value> overrides,
            @Nullable Value[] registers,
            List<@Nullable Value> memory) {
        this.context = context;
        this.inputs = inputs;
        this.overrides = overrides;
        this.registers = registers;
        this.memory = memory;
        this.nextMemory = new ArrayList<>(memory);
        this.primitives = new Primitives(context);
        this.sampling = new Sampler(context);
        this.observing = new Observer(context, sampling, inputs, mode);
    }

    /** From now on nothing is conditioned on, and the readings are predicted. */
    ReadingSampler predict(ReadingList readings) {
        predicting = new ReadingSampler(readings, sampling, inputs);
        return predicting;
    }

    List<@Nullable Value> nextMemory() {
        return nextMemory;
    }

    Value get(int register) {
        return Objects.requireNonNull(registers[register], "a register was read before it was set");
    }

    void execute(List<Instruction> instructions) {
        context.budget.spend(instructions.size() + 1L);
        for (Instruction instruction : instructions) {
            Instruction.Clock clock = instruction.clock();
            boolean active = clock == null
                    || (registers[clock.selector()] instanceof Expr selector && Constant.is(selector, clock.value()));
            registers[instruction.target()] = active
                    ? evaluate(instruction.operation(), instruction.position().line())
                    : null;
        }
    }

    private Value evaluate(Operation operation, int line) {
        if (operation instanceof Operation.Literal literal) {
            return Constant.of(literal.value());
        } else if (operation instanceof Operation.Apply apply) {
            return primitives.apply(apply.primitive(), getAll(apply.operands()), line);
        } else if (operation instanceof Operation.Build build) {
            return Compound.of(getAll(build.items()));
        } else if (operation instanceof Operation.Project project) {
            return get(project.source()) instanceof Compound tuple ? tuple.get(project.index()) : get(project.source());
        } else if (operation instanceof Operation.Input input) {
            return inputs.get(input.index());
        } else if (operation instanceof Operation.Parameter parameter) {
            Value override = overrides.apply(parameter.index());
            return override != null ? override : get(parameter.definition());
        } else if (operation instanceof Operation.If choice) {
            return primitives.choose(get(choice.condition()), get(choice.then()), get(choice.otherwise()), line);
        } else if (operation instanceof Operation.Select select) {
            return Constant.of(decide(get(select.subject()), select.cases(), line));
        } else if (operation instanceof Operation.IsPresent test) {
            boolean absent = get(test.signal()) instanceof Undefined missing && inputs.placeOf(missing) == null;
            return absent ? Constant.ZERO : Constant.ONE;
        } else if (operation instanceof Operation.Merge merge) {
            return get(merge.branches()
                    .get((int) ((Constant) get(merge.selector())).number().peek()));
        } else if (operation instanceof Operation.Iterate iterate) {
            return iterate(iterate, line);
        }
        Value remembered = onMemory(operation);
        return remembered != null ? remembered : onRandomVariables(operation, line);
    }

    private @Nullable Value onMemory(Operation operation) {
        if (operation instanceof Operation.IsEmpty test) {
            return memory.get(test.slot()) == null ? Constant.ONE : Constant.ZERO;
        } else if (operation instanceof Operation.Read read) {
            Value held = memory.get(read.slot());
            return held != null ? held : Undefined.NOTHING_YET;
        } else if (operation instanceof Operation.Write write) {
            nextMemory.set(write.slot(), get(write.source()));
            return Compound.UNIT;
        } else if (operation instanceof Operation.Clear clear) {
            for (int slot : clear.slots()) {
                memory.set(slot, null);
                nextMemory.set(slot, null);
            }
            return Compound.UNIT;
        }
        return null;
    }

    private Value onRandomVariables(Operation operation, int line) {
        if (operation instanceof Operation.Distribution distribution) {
            return new Compound(distribution.name(), getAll(distribution.parameters()));
        } else if (operation instanceof Operation.Sample sample) {
            return sampling.sample(get(sample.distribution()), new Origin(sample.name(), line));
        } else if (operation instanceof Operation.Force force) {
            String reason = "`value` at line " + line + " asks for it";
            return Compound.map(get(force.source()), expr -> context.force(expr, reason));
        } else if (operation instanceof Operation.Observe observe) {
            Origin origin = new Origin(observe.name(), line);
            if (predicting != null) {
                predicting.observe(observe, get(observe.distribution()), get(observe.value()), origin);
            } else {
                observing.observe(get(observe.distribution()), get(observe.value()), origin);
            }
        } else if (predicting == null) {
            observing.factor(get(((Operation.Factor) operation).logWeight()), line);
        }
        return Compound.UNIT;
    }

    private Value[] getAll(List<Integer> sources) {
        Value[] values = new Value[sources.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = get(sources.get(i));
        }
        return values;
    }

    private int decide(Value subject, int cases, int line) {
        String reason = "the branch taken at line " + line + " depends on it";
        Expr drawn = cases == 2 ? context.decide(subject, line, reason) : context.force(subject, reason);
        if (drawn instanceof Undefined undefined) {
            throw undefined.toFault(line, "a condition");
        }
        Num number = ((Constant) drawn).number();
        return cases == 2 ? (number.isTrue() ? 1 : 0) : number.toInt(cases - 1);
    }

    private Value iterate(Operation.Iterate loop, int line) {
        Value[] operands = getAll(loop.operands());
        Operation.Iterate.Kind kind = loop.kind();
        Value last = operands[operands.length - 1];
        Value items = kind == Operation.Iterate.Kind.INIT ? primitives.indices(last, line) : last;
        if (kind == Operation.Iterate.Kind.ITER) {
            return each(loop, operands, line);
        }
        if (!(items instanceof Compound sequence)) {
            return items;
        }
        List<Value> results = new ArrayList<>();
        Value accumulator = operands[0];
        for (Value item : sequence.items()) {
            if (kind == Operation.Iterate.Kind.FOLD) {
                accumulator = call(loop, accumulator, item);
            } else if (kind != Operation.Iterate.Kind.FILTER) {
                results.add(call(loop, item));
            } else {
                Value keep = call(loop, item);
                if (keep instanceof Undefined undefined) {
                    return undefined.reaching(line, "a condition");
                } else if (decide(keep, 2, line) == 1) {
                    results.add(item);
                }
            }
        }
        return kind == Operation.Iterate.Kind.FOLD ? accumulator : Compound.of(results);
    }

    /**
     * Runs a loop for its effects. Nothing reads its result, so a fault in its lists is thrown now or would be lost.
     */
    private Value each(Operation.Iterate loop, Value[] sequences, int line) {
        for (Value sequence : sequences) {
            if (sequence instanceof Undefined undefined) {
                if (undefined.kind() == Undefined.Kind.NOTHING_YET) {
                    return undefined;
                }
                throw undefined.toFault(line, "an iteration");
            }
        }
        Compound first = (Compound) sequences[0];
        Compound last = (Compound) sequences[sequences.length - 1];
        if (first.size() != last.size()) {
            throw new Fault(
                    Fault.Kind.BAD_PARAMETER,
                    line,
                    "`iter2` needs lists of one length, but got " + first.size() + " and " + last.size() + " items");
        }
        for (int i = 0; i < first.size(); i++) {
            call(loop, first.get(i), last.get(i));
        }
        return Compound.UNIT;
    }

    private Value call(Operation.Iterate loop, Value... arguments) {
        for (int i = 0; i < loop.arguments().size(); i++) {
            registers[loop.arguments().get(i)] = arguments[i];
        }
        execute(loop.body());
        return get(loop.result());
    }
}
