package dev.hoist.step;

import dev.hoist.approximation.DrawPreparation;
import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Approximator;
import dev.hoist.symbolic.methods.Inference;
import dev.hoist.symbolic.methods.RuledOut;
import dev.hoist.symbolic.methods.Settle;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.CallRecorder;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.RoutineRunner;
import dev.hoist.trace.Tape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One step of a program for one particle, in the interpreter. Immutable, so threads may share it. */
public final class Stepper {
    /** About how many of a kernel's operations take as long as one of the interpreter's. */
    public static final int COST_OF_AN_OPERATION = 50;

    /** A summary's draws are numbered from here, so that asking for one changes no draw of the state. */
    static final long FIRST_SUMMARY_DRAW = 1L << 40;

    /**
     * What a step gave.
     *
     * @param complete whether every input but the signals was there
     * @param work the operations that it was charged
     * @param fault the one that the outcome {@link Outcome#hasFault has}
     */
    public record Result(
            Outcome outcome,
            Num logWeight,
            List<Num> row,
            List<Num> summary,
            boolean complete,
            long work,
            @Nullable Fault fault) {}

    /** What a step reads beside the particle. {@code draws} and {@code runner} must already be turned to it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Given(
            double[] inputs, double[] parameters, KeyedRandom draws, RoutineRunner runner, Cancellation cancellation) {}

    /**
     * What all the variants of a program share.
     *
     * @param constants the registers once the constants have run with no parameter overridden
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Prepared(
            Program program,
            StepLimits limits,
            @Nullable Value[] constants,
            FixedParameters fixed,
            ReadingList readings) {

        /** For steps that give only their log likelihood, and so need no summary. */
        public Prepared withoutOutputs() {
            return new Prepared(program.withoutOutputs(), limits, constants, fixed, readings);
        }
    }

    private final Program program;
    private final Variant variant;
    private final StepLimits limits;
    private final InputLayout inputs;
    private final InputLayout parameters;
    private final OutputForm form;
    private final FixedParameters fixed;
    private final ReadingList readings;
    private final Map<Integer, Origin> sampledInto;
    private final List<Origin> slots = new ArrayList<>();
    private final @Nullable Value[] constants;

    public Stepper(Prepared prepared, Variant variant) {
        this.program = prepared.program;
        this.variant = variant;
        this.limits = prepared.limits;
        this.inputs = new InputLayout(program.inputs());
        List<Program.Input> overridden = new ArrayList<>();
        for (int index : variant.overridden()) {
            Program.Parameter parameter = program.parameters().get(index);
            overridden.add(new Program.Input(parameter.name(), parameter.type(), false));
        }
        this.parameters = new InputLayout(overridden);
        this.form = new OutputForm(program, prepared.readings, variant);
        this.readings = prepared.readings;
        program.slots()
                .forEach(slot ->
                        slots.add(new Origin(slot.name(), slot.position().line())));
        this.constants = prepared.constants;
        this.fixed = prepared.fixed;
        this.sampledInto = sampledInto(program);
    }

    public static Prepared prepare(Program program, StepLimits limits) {
        WorkBudget budget = new WorkBudget(limits.particleWork());
        DrawRecorder recorder = new DrawRecorder(Tape.silent(), new KeyedRandom(), 0);
        StepContext context = new StepContext(core -> core, new SymbolicState(budget), recorder, budget, limits);
        InputReader none = new InputReader(new InputLayout(List.of()), Tape.silent(), Op.INPUT, new double[0], 0);
        @Nullable Value[] registers = new Value[program.registers()];
        new Interpreter(context, Variant.Mode.FILTER, none, index -> null, registers, List.of())
                .execute(program.constants());
        return new Prepared(program, limits, registers, FixedParameters.of(program), new ReadingList(program));
    }

    public Program program() {
        return program;
    }

    public boolean isSemiSymbolic() {
        return variant.method() == Inference.Kind.SEMI_SYMBOLIC;
    }

    /** The indices of the outputs that have one value at every step. */
    public List<Integer> lastingOutputs() {
        return LastingOutputs.of(program);
    }

    public ReadingList readings() {
        return readings;
    }

    public FixedParameters fixed() {
        return fixed;
    }

    /** The value of a register that depends only on constants, with these parameters; otherwise NaN. */
    public double constantOf(int register, double[] given) {
        List<Instruction> needed = fixed.instructionsFor(register);
        if (needed == null) {
            return Double.NaN;
        }
        WorkBudget budget = new WorkBudget(limits.particleWork());
        DrawRecorder recorder = new DrawRecorder(Tape.silent(), new KeyedRandom(), 0);
        StepContext context = new StepContext(core -> core, new SymbolicState(budget), recorder, budget, limits);
        InputReader none = new InputReader(new InputLayout(List.of()), Tape.silent(), Op.INPUT, new double[0], 0);
        Interpreter interpreter = start(context, none, List.of(), given, Tape.silent());
        interpreter.execute(needed);
        return interpreter.get(register) instanceof Constant constant
                ? constant.number().peek()
                : Double.NaN;
    }

    public OutputForm form() {
        return form;
    }

    /** Where the overridden parameters lie in {@link Given#parameters}. */
    public InputLayout parameterLayout() {
        return parameters;
    }

    public Shape initialShape() {
        return Shape.initial(slots.size());
    }

    /**
     * Steps the particle whose row starts at {@code offset}. A bad parameter may come of a draw, so it only rules the
     * particle out. Any other {@link Fault} is thrown, as all are in a simulation.
     */
    public Result step(Shape shape, double[] rows, int offset, Given given, Tape tape) {
        WorkBudget budget = new WorkBudget(limits.particleWork(), given.cancellation);
        Num[] row = new Num[shape.width()];
        Arrays.setAll(row, column -> tape.load(Op.ROW, column, rows[offset + column]));
        Summariser summariser = new Summariser(form, variant.quantiles());
        if (variant.mode() == Variant.Mode.BACKWARD) {
            return BackwardStep.run(shape, row, variant, summariser, given, tape, budget);
        }
        Particle before = shape.join(column -> row[column], budget);
        CallRecorder calls = new CallRecorder(tape, given.runner);
        StepContext context = new StepContext(
                core -> variant.approximates()
                        ? new Approximator(core, calls, fixed.samples(), regimes(before))
                        : variant.method().over(core),
                before.state(),
                recorder(tape, given, calls, DrawPreparation.STATE),
                budget,
                limits);
        InputReader tick = new InputReader(inputs, tape, Op.INPUT, given.inputs, limits.sequenceSize());
        try {
            Interpreter interpreter = start(context, tick, before.memory(), given.parameters, tape);
            OutputCollector outputs =
                    new OutputCollector(context, summariser, variant.mode().links());
            Particle after = new Particle(interpreter.nextMemory(), before.outgrown(), context.state);
            SymbolicState summarised = context.state;
            if (form.isOfReadings()) {
                ReadingSampler predicted = interpreter.predict(readings);
                interpreter.execute(program.body());
                outputs.takeReadings(predicted);
                after = new Particle(List.of(), new BitSet(), context.state);
            } else {
                interpreter.execute(program.body());
                outputs.takeOutputs(program, interpreter, tick);
                summarised = settle(context, before, after, outputs);
            }
            context.logWeight = context.logWeight.plus(calls.logWeight());
            List<Num> summary = summariser.summarise(summarised, recorder(tape, given, calls, DrawPreparation.SUMMARY));
            Shape.Split split = Shape.split(after);
            if (!Overflows.areFinite(context.logWeight, row, split.row(), summary)) {
                int line = slots.isEmpty() ? 0 : slots.get(0).line();
                throw context.overflow != null ? context.overflow : Overflows.in(summary, form, line);
            }
            summary.set(form.misfitPlace(), context.core.misfit().excess());
            Shape link = outputs.addLink(after, summary);
            Outcome outcome = new Outcome(
                    split.shape(),
                    summariser.layout(link),
                    List.copyOf(context.drawn),
                    summariser.draws(),
                    context.readings,
                    0,
                    false);
            return new Result(
                    outcome,
                    context.logWeight,
                    split.row(),
                    summary,
                    tick.isComplete(),
                    budget.spent(),
                    summariser.fault());
        } catch (RuledOut ruledOut) {
            return ended(context, tick, ruledOut.line(), null);
        } catch (Fault fault) {
            if (fault.kind() != Fault.Kind.BAD_PARAMETER || variant.mode() == Variant.Mode.SIMULATE) {
                throw fault;
            }
            return ended(context, tick, 0, fault);
        }
    }

    private static Result ended(StepContext context, InputReader tick, int line, @Nullable Fault fault) {
        Outcome outcome = Outcome.ruledOut(context.drawn, line, fault != null);
        return new Result(
                outcome, Num.MINUS_INFINITY, List.of(), List.of(), tick.isComplete(), context.budget.spent(), fault);
    }

    /** The {@code sample}s whose values go straight into slots that are given a value at every step. */
    private Set<Origin> regimes(Particle particle) {
        return particle.outgrown().stream()
                .mapToObj(sampledInto::get)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
    }

    private static Map<Integer, Origin> sampledInto(Program program) {
        Map<Integer, Origin> byRegister = new HashMap<>();
        Map<Integer, Origin> bySlot = new HashMap<>();
        for (Instruction instruction : program.body()) {
            if (instruction.operation() instanceof Operation.Sample sample) {
                byRegister.put(
                        instruction.target(),
                        new Origin(sample.name(), instruction.position().line()));
            } else if (instruction.operation() instanceof Operation.Write write
                    && byRegister.containsKey(write.source())) {
                bySlot.put(write.slot(), byRegister.get(write.source()));
            }
        }
        return bySlot;
    }

    private DrawRecorder recorder(Tape tape, Given given, CallRecorder calls, DrawPreparation purpose) {
        DrawRecorder recorder =
                new DrawRecorder(tape, given.draws, purpose == DrawPreparation.STATE ? 0 : FIRST_SUMMARY_DRAW);
        if (variant.approximates()) {
            recorder.beforeFirstDraw(() -> calls.call(purpose, List.of()));
        }
        return recorder;
    }

    /** Settles the particle, and gives the state from which to summarise the outputs. */
    private SymbolicState settle(StepContext context, Particle before, Particle after, OutputCollector outputs) {
        SymbolicState unsettled = context.state.fork();
        after.memory().replaceAll(value -> value == null ? null : context.current(value));
        Settle settle = new Settle(context.inference, context.core, after, slots);
        settle.bound(before.memory());
        if (context.approximator != null && context.approximator.isUsed()) {
            // What has been linearised for memory need not be drawn for the outputs.
            outputs.replaceAll(settle::current);
            unsettled = context.state.fork();
        }
        if (outputs.history != null) {
            outputs.history.beginSettling();
        }
        settle.sumOut();
        // The settled state is smaller, and so cheaper to summarise. It can be used only if settling drew nothing and
        // kept every variable that the outputs mention.
        boolean whole = context.state.hasNoValuesBeyond(unsettled)
                && outputs.summariser.variables().allMatch(context.state::isRandom);
        return whole ? context.state : unsettled;
    }

    private Interpreter start(
            StepContext context, InputReader tick, List<@Nullable Value> memory, double[] given, Tape tape) {
        if (variant.overridden().isEmpty()) {
            return new Interpreter(context, variant.mode(), tick, index -> null, constants.clone(), memory);
        }
        InputReader overrides = new InputReader(parameters, tape, Op.PARAMETER, given, limits.sequenceSize());
        Interpreter interpreter = new Interpreter(
                context,
                variant.mode(),
                tick,
                index -> {
                    int position = Collections.binarySearch(variant.overridden(), index);
                    return position < 0 ? null : overrides.get(position);
                },
                new Value[program.registers()],
                memory);
        interpreter.execute(program.constants());
        return interpreter;
    }
}
