package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Fitter;
import dev.hoist.Limit;
import dev.hoist.Limits;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.Plan;
import dev.hoist.Simulation;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.compile.program.Program;
import dev.hoist.distribution.Families;
import dev.hoist.filter.FallbackMode;
import dev.hoist.kernel.KernelCache;
import dev.hoist.kernel.KernelLedger;
import dev.hoist.step.InputLayout;
import dev.hoist.step.ReadingList;
import dev.hoist.step.StepLimits;
import dev.hoist.step.Stepper;
import dev.hoist.step.Variant;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Inference;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The one implementation of {@link Model}. */
public final class CompiledModel implements Model {
    /** Each {@link Variant} has its own kernels. Past this many, the least recently used is dropped. */
    private static final int MAX_VARIANTS = 16;

    /** What the filters of one variant share. */
    private static final class Shared {
        final KernelCache cache;

        @Nullable
        Plan plan;

        Shared(KernelCache cache) {
            this.cache = cache;
        }
    }

    final Program program;
    final Limits limits;
    final InputLayout layout;

    final Map<String, Integer> inputIndices = new HashMap<>();
    final Map<String, Integer> outputIndices = new HashMap<>();

    private final String source;
    private final KernelLedger ledger;
    private final Stepper.Prepared prepared;
    private final long programBytes;
    private final List<Input> inputs = new ArrayList<>();
    private final List<Output> outputs = new ArrayList<>();
    private final List<Parameter> parameters = new ArrayList<>();
    private final Map<Variant, Shared> variants = new LinkedHashMap<>(16, 0.75f, true);
    private final Map<Variant, Shared> likelihoods = new LinkedHashMap<>(16, 0.75f, true);

    private CompiledModel(String source, Program program, Limits limits, KernelLedger ledger) {
        this.ledger = ledger;
        this.source = source;
        this.program = program;
        this.limits = limits;
        this.layout = new InputLayout(program.inputs());

        this.prepared = Stepper.prepare(
                program, new StepLimits(limits.get(Limit.PARTICLE_WORK), intLimit(limits, Limit.SEQUENCE_SIZE)));
        this.programBytes = ProgramSize.of(source, program, prepared.constants());
        for (Program.Input input : program.inputs()) {
            inputIndices.put(input.name(), inputs.size());
            inputs.add(new Input(input.name(), Values.publish(input.type()), input.signal()));
        }
        for (Program.Output output : program.outputs()) {
            outputIndices.put(output.name(), outputs.size());
            outputs.add(new Output(output.name(), Values.publish(output.type())));
        }
        @Nullable Value[] registers = prepared.constants();
        for (Program.Parameter parameter : program.parameters()) {
            Value value = Objects.requireNonNull(registers[parameter.register()]);
            requireSound(parameter, value);
            if (!parameter.fixed()) {
                parameters.add(new Parameter(
                        parameter.name(), Values.publish(parameter.type()), Values.publish(value, parameter.type())));
            }
        }
    }

    private void requireSound(Program.Parameter parameter, Value value) {
        Undefined undefined = Undefined.in(value);
        if (undefined != null) {
            throw undefined.toFault(undefined.line(), "the constant `" + parameter.name() + "`");
        }
        Compound.forEach(value, number -> {
            if (!Double.isFinite(((Constant) number).number().peek())) {
                int line = program.constants().stream()
                        .filter(instruction -> instruction.target() == parameter.register())
                        .mapToInt(instruction -> instruction.position().line())
                        .findFirst()
                        .orElse(1);
                throw new Fault(
                        Fault.Kind.BAD_PARAMETER, line, "the constant `" + parameter.name() + "` is not finite");
            }
        });
    }

    public static Model compile(String source, @Nullable String entry, Limits limits, KernelLedger ledger) {
        CompileLimits bounds = new CompileLimits(
                intLimit(limits, Limit.SOURCE_CHARS),
                intLimit(limits, Limit.NESTING),
                intLimit(limits, Limit.INLINED_SIZE),
                intLimit(limits, Limit.SEQUENCE_SIZE));
        try {
            return new CompiledModel(
                    source,
                    dev.hoist.compile.Compiler.compile(source, entry, Families.signatures(), bounds),
                    limits,
                    ledger);
        } catch (SourceError error) {
            throw Errors.of(error, source);
        } catch (Fault fault) {
            throw Errors.inConstants(fault, source);
        }
    }

    @Override
    public long programBytes() {
        return programBytes;
    }

    @Override
    public String source() {
        return source;
    }

    @Override
    public String entry() {
        return program.entry();
    }

    @Override
    public List<Input> inputs() {
        return Collections.unmodifiableList(inputs);
    }

    @Override
    public List<Output> outputs() {
        return Collections.unmodifiableList(outputs);
    }

    @Override
    public List<Parameter> parameters() {
        return Collections.unmodifiableList(parameters);
    }

    @Override
    public Tick newTick() {
        return new ArrayTick(this, layout);
    }

    @Override
    public Filter newFilter(FilterOptions options, MemoryBudget memory) {
        return start(options, Variant.Mode.FILTER, memory);
    }

    private RunningFilter start(FilterOptions options, Variant.Mode mode, MemoryBudget memory) {
        RunningFilter filter = new RunningFilter(this, options, mode, memory);
        if (options.requireExact() && plan(options).verdict() == Plan.Verdict.DRAWN) {
            filter.close();
            throw Plans.refusal(plan(options));
        }
        return filter;
    }

    @Override
    public Smoother newSmoother(FilterOptions options, MemoryBudget memory) {
        return new RecordingSmoother(this, start(options, Variant.Mode.FILTER_AND_LINK, memory), memory);
    }

    @Override
    public Fitter newFitter(FilterOptions options, MemoryBudget memory) {
        return new SeriesFitter(this, options, memory);
    }

    @Override
    public Filter restore(byte[] snapshot, MemoryBudget memory) {
        return Snapshots.read(this, snapshot, memory);
    }

    @Override
    public Plan plan(FilterOptions options) {
        Variant variant = variant(options, Variant.Mode.FILTER);
        Shared shared = shared(variant);
        // The verdicts say what is exact, which does not depend on what is done about the rest.
        Plan drawn = variant.approximates()
                ? plan(options.toBuilder().fallback(Fallback.DRAW).build())
                : null;
        synchronized (shared) {
            if (shared.plan == null) {
                shared.plan = drawn == null
                        ? Plans.of(shared.cache.stepper())
                        : Plans.withFallbacks(drawn, shared.cache.stepper());
            }
            return shared.plan;
        }
    }

    @Override
    public Simulation simulate(FilterOptions options) {
        return new SimulatedStream(this, options);
    }

    ReadingList readings() {
        return prepared.readings();
    }

    int intLimit(Limit limit) {
        return intLimit(limits, limit);
    }

    private static int intLimit(Limits limits, Limit limit) {
        return (int) Math.min(limits.get(limit), Integer.MAX_VALUE);
    }

    KernelCache cache(FilterOptions options, Variant.Mode mode) {
        return shared(variant(options, mode)).cache;
    }

    /** The kernels of a filter that reports nothing but its log likelihood. */
    KernelCache likelihoodCache(FilterOptions options) {
        return shared(likelihoods, prepared.withoutOutputs(), variant(options, Variant.Mode.FILTER)).cache;
    }

    private Shared shared(Variant variant) {
        return shared(variants, prepared, variant);
    }

    /** The kernels of a smoother's way back, after a filter that was exact or not. */
    KernelCache backwardCache(FilterOptions options, boolean exact) {
        return shared(new Variant(
                        Inference.Kind.SEMI_SYMBOLIC,
                        !exact,
                        List.of(),
                        !options.quantiles().isEmpty(),
                        options.covariance(),
                        Variant.Mode.BACKWARD))
                .cache;
    }

    private synchronized Shared shared(Map<Variant, Shared> known, Stepper.Prepared base, Variant variant) {
        Shared shared = known.computeIfAbsent(
                variant, unused -> new Shared(new KernelCache(new Stepper(base, variant), ledger)));
        if (known.size() > MAX_VARIANTS) {
            known.remove(known.keySet().iterator().next());
        }
        return shared;
    }

    private Variant variant(FilterOptions options, Variant.Mode mode) {
        List<Integer> overridden = options.params().keySet().stream()
                .map(this::parameterIndex)
                .sorted()
                .toList();
        if (mode == Variant.Mode.PREDICT) {
            // Whatever method made the particles, this one takes a single step from them best.
            return new Variant(Inference.Kind.SEMI_SYMBOLIC, true, overridden, false, false, mode);
        }
        boolean quantiles = !options.quantiles().isEmpty() && mode != Variant.Mode.LINK;
        boolean covariance = options.covariance() && mode != Variant.Mode.LINK;
        Inference.Kind method = switch (options.method()) {
            case SSI -> Inference.Kind.SEMI_SYMBOLIC;
            case DS -> Inference.Kind.DELAYED_SAMPLING;
            case PF -> Inference.Kind.PARTICLE_FILTERING;
        };
        return new Variant(method, fallbackOf(options) != FallbackMode.DRAW, overridden, quantiles, covariance, mode);
    }

    /** A filter that must stay exact never falls back, and refuses for the paper's reasons. */
    static FallbackMode fallbackOf(FilterOptions options) {
        return switch (options.requireExact() ? Fallback.DRAW : options.fallback()) {
            case AUTO -> FallbackMode.AUTO;
            case MOMENTS -> FallbackMode.MOMENTS;
            case DRAW -> FallbackMode.DRAW;
        };
    }

    int parameterIndex(String name) {
        for (int i = 0; i < program.parameters().size(); i++) {
            if (program.parameters().get(i).name().equals(name)) {
                if (program.parameters().get(i).fixed()) {
                    throw Errors.of(
                            ErrorCode.BAD_OPTION,
                            Errors.quote(name) + " sets a size, so it cannot be overridden; change it in the model");
                }
                return i;
            }
        }
        throw Errors.unknown(
                ErrorCode.BAD_OPTION,
                name,
                "parameter",
                parameters.stream().map(Parameter::name).toList());
    }
}
