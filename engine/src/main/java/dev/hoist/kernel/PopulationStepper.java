package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.Branches;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.Tape;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Steps a population: by kernel where there is one, and in the interpreter where there is not, which grows the cache. It
 * leaves each particle's log weight as that of this step alone. One thread at a time may use it.
 */
public final class PopulationStepper {
    /** The most operations in a step that counts as cheap: some tens of microseconds. */
    static final long CHEAP_OPERATIONS = 40_000;
    /** What a particle costs outside its kernel. */
    private static final int PARTICLE_OVERHEAD = 30;

    /** The operations between two looks at the cancellation: some milliseconds. */
    private static final int SLICE_OPERATIONS = 4_000_000;

    /** What a particle becomes at the step after the one that ruled it out. */
    private static final Outcome RULED_OUT = Outcome.resting(null);

    /** How a run went. */
    public enum Path {
        COMPILED,
        INTERPRETED,
        /** Only a cheap run was wanted, and this would not be one. */
        DECLINED
    }

    final KernelFrame frame;
    final Branches branches;

    private final KernelCache cache;
    private final boolean compiling;
    private final long tickWork;
    private final LongConsumer memory;
    private final Cancellation cancellation;
    private final Rows summaries;
    private final Grouping grouping;
    private long work;
    private long allowance;

    public PopulationStepper(
            KernelCache cache,
            double[] parameters,
            boolean compiling,
            long tickWork,
            LongConsumer memory,
            Cancellation cancellation) {
        this.cancellation = cancellation;
        this.cache = cache;
        this.compiling = compiling;
        this.tickWork = tickWork;
        this.memory = memory;
        this.summaries = new Rows(memory);
        this.grouping = new Grouping(memory);
        this.branches = new Branches(memory);
        this.frame = new KernelFrame(cache.routines, branches);
        frame.parameters = parameters;
    }

    /** Each particle's summary from the last run. */
    public Rows summaries() {
        return summaries;
    }

    /** Starts a tick, which may take several runs. */
    public void begin(double[] inputs, boolean cheapOnly) {
        frame.inputs = inputs;
        work = 0;
        allowance = cheapOnly ? CHEAP_OPERATIONS : Long.MAX_VALUE;
    }

    /** Whether a tick may run a kernel of this size for one particle. */
    boolean allows(int operations) {
        return compiling && operations + PARTICLE_OVERHEAD <= tickWork;
    }

    /**
     * Steps {@code from} into {@code count} particles of {@code to}. If {@code from} has one particle, all start from
     * it.
     */
    public Path run(Particles from, Particles to, int count, long stepKey) {
        if (!affords(count)) {
            return Path.DECLINED;
        }
        to.restart(count);
        summaries.reserve(count, 0);
        return run(from, to, 0, count, stepKey);
    }

    /** Charges for the overhead of some particles, before room is made for them. */
    boolean affords(int particles) {
        return charge((long) particles * PARTICLE_OVERHEAD);
    }

    /** Steps the particles from {@code first} up to {@code end}, for which there is room. */
    Path run(Particles from, Particles to, int first, int end, long stepKey) {
        frame.stepKey = stepKey;
        frame.rows = from.rows.numbers();
        frame.rowStride = from.count == 1 ? 0 : from.rows.stride();
        int common = from.count == 1 || end - first == 1 ? idOf(from, first) : from.common;
        if (common != Particles.MIXED) {
            to.common = runKernel(common, to, null, first, end);
        } else {
            int[] ends = grouping.byOutcome(from, first, end);
            for (int group = 0, start = 0; start < end - first; start = ends[group++]) {
                int[] order = grouping.order();
                int outcome = runKernel(from.outcomes[order[start]], to, order, start, ends[group]);
                to.common = start == 0 || outcome == to.common ? outcome : Particles.MIXED;
            }
        }
        if (work > allowance) {
            return Path.DECLINED;
        }
        return to.common >= 0 ? Path.COMPILED : interpretMisses(from, to, first);
    }

    /**
     * Interprets the particles that missed. They go in order, so the fault that ends a tick does not depend on what has
     * been compiled.
     */
    private Path interpretMisses(Particles from, Particles to, int first) {
        Path path = Path.COMPILED;
        for (int particle = first; particle < to.count; particle++) {
            if (to.outcomes[particle] != Kernel.MISS) {
                continue;
            }
            if (allowance != Long.MAX_VALUE) {
                return Path.DECLINED;
            }
            path = Path.INTERPRETED;
            if (interpret(from, to, particle)) {
                int id = idOf(from, particle);
                int missed = grouping.select(
                        first, to.count, other -> to.outcomes[other] == Kernel.MISS && idOf(from, other) == id);
                runKernel(id, to, grouping.order(), 0, missed);
            }
        }
        to.findCommon(first);
        return path;
    }

    /**
     * Runs the particles {@code order[start]} to {@code order[end - 1]}, or {@code start} to {@code end - 1} if the
     * order is null.
     */
    private int runKernel(int id, Particles to, int @Nullable [] order, int start, int end) {
        // A mixture's branches come in many small runs, none of which is long enough to look by itself.
        cancellation.check();
        ShapeKernel shape = id >= 0 ? cache.known(id).next() : null;
        Kernel kernel = shape != null && compiling ? shape.kernel() : null;
        if (shape != null && kernel != null && charge((long) (end - start) * kernel.needs.operations())) {
            prepare(kernel.needs, to);
            try {
                return share(kernel, order, start, end);
            } catch (Cancellation.Cancelled cancelled) {
                throw cancelled;
            } catch (RuntimeException | LinkageError | StackOverflowError failure) {
                shape.giveUp(failure);
            }
        }
        int outcome = id >= 0 && shape == null ? cache.intern(RULED_OUT) : Kernel.MISS;
        for (int i = start; i < end; i++) {
            to.outcomes[order == null ? i : order[i]] = outcome;
            to.logWeights[order == null ? i : order[i]] = Double.NEGATIVE_INFINITY;
        }
        return outcome;
    }

    private int share(Kernel kernel, int @Nullable [] order, int start, int end) {
        int workers = Chunks.workers(end - start);
        if (workers == 1) {
            return start == end ? Particles.MIXED : runSlices(kernel, frame, order, start, end);
        }
        @Nullable KernelFrame[] frames = new KernelFrame[workers];
        int[] outcomes = new int[Chunks.of(end - start)];
        Chunks.run(end - start, workers, (worker, chunk, from, upTo) -> {
            // Made by the thread that writes to it, so that no two share a cache line.
            KernelFrame own = frames[worker] != null ? frames[worker] : frame.forAnotherThread();
            frames[worker] = own;
            cancellation.check();
            outcomes[chunk] = runSlices(kernel, own, order, start + from, start + upTo);
        });
        return Arrays.stream(outcomes).allMatch(outcome -> outcome == outcomes[0]) ? outcomes[0] : Particles.MIXED;
    }

    private int runSlices(Kernel kernel, KernelFrame own, int @Nullable [] order, int start, int end) {
        int slice = 1 + SLICE_OPERATIONS / (PARTICLE_OVERHEAD + kernel.needs.operations());
        int common = kernel.run(own, order, start, Math.min(end, start + slice));
        for (int from = start + slice; from < end; from += slice) {
            cancellation.check();
            common = kernel.run(own, order, from, Math.min(end, from + slice)) == common ? common : Particles.MIXED;
        }
        return common;
    }

    private void prepare(Kernel.Needs needs, Particles to) {
        to.rows.reserve(to.count, needs.rowWidth());
        summaries.reserve(to.count, needs.summaryWidth());
        if (frame.scratch.length < needs.scratch()) {
            memory.accept((long) Double.BYTES * (needs.scratch() - frame.scratch.length));
            frame.scratch = new double[needs.scratch()];
        }
        // The prelude runs before the guards on lists' lengths, so it may read past a short list. Pad the arrays.
        if (frame.inputs.length < needs.inputs() || frame.parameters.length < needs.parameters()) {
            frame.inputs = Arrays.copyOf(frame.inputs, Math.max(frame.inputs.length, needs.inputs()));
            frame.parameters = Arrays.copyOf(frame.parameters, Math.max(frame.parameters.length, needs.parameters()));
        }
        frame.nextRows = to.rows.numbers();
        frame.nextRowStride = to.rows.stride();
        frame.summaries = summaries.numbers();
        frame.summaryStride = summaries.stride();
        frame.logWeights = to.logWeights;
        frame.outcomes = to.outcomes;
    }

    /** Steps one particle, and says whether that led to a new kernel. */
    @SuppressWarnings("ReferenceEquality")
    private boolean interpret(Particles from, Particles to, int particle) {
        Outcome before = from.outcome(from.count == 1 ? 0 : particle);
        Shape shape = before.shape();
        if (shape == null) {
            to.set(particle, RULED_OUT, Double.NEGATIVE_INFINITY);
            return false;
        }
        int id = idOf(from, particle);
        ShapeKernel place = compiling && id >= 0 ? cache.known(id).next() : null;
        Recording open = place == null ? null : place.recorder();
        if (place == null || open == null) {
            interpretInto(to, shape, particle, Tape.silent());
            return false;
        }
        try (Recording.Attempt attempt = open.new Attempt()) {
            Stepper.Result result = interpretInto(to, shape, particle, attempt.tape);
            return record(place, open, attempt, result);
        }
    }

    private Stepper.Result interpretInto(Particles to, Shape shape, int particle, Tape tape) {
        Stepper.Result result = interpret(shape, particle, tape);
        charge(result.work() * Stepper.COST_OF_AN_OPERATION);

        to.set(particle, result.outcome(), result.logWeight().peek());
        to.rows.write(particle, result.row());
        summaries.reserve(to.count, result.summary().size());
        summaries.write(particle, result.summary());
        return result;
    }

    /** Returns whether that made a new kernel. */
    private boolean record(ShapeKernel place, Recording open, Recording.Attempt attempt, Stepper.Result result) {
        Kernel earlier = open.kernel();
        try {
            cache.record(open, attempt, result, cancellation);
        } catch (Cancellation.Cancelled cancelled) {
            throw cancelled;
        } catch (RuntimeException | LinkageError | StackOverflowError | OutOfMemoryError failure) {
            place.giveUp(failure);
        }
        return open.kernel() != earlier;
    }

    private Stepper.Result interpret(Shape shape, int particle, Tape tape) {
        cancellation.check();
        frame.draws.turnTo(frame.stepKey, particle);
        if (particle < branches.count()) {
            frame.runner.turnTo(frame.stepKey, particle);
        }
        Stepper.Given given =
                new Stepper.Given(frame.inputs, frame.parameters, frame.draws, frame.runner, cancellation);
        try {
            return cache.stepper().step(shape, frame.rows, particle * frame.rowStride, given, tape);
        } catch (StackOverflowError tooDeep) {
            throw new Fault(
                    Fault.Kind.LIMIT_EXCEEDED,
                    0,
                    "the step's expressions nest too deeply for this thread's stack; raise it with -Xss");
        }
    }

    /** The fault of a particle of the last run. A kernel gives no message, so the interpreter takes the step again. */
    public Fault faultOf(Particles from, int particle) {
        Shape shape = Objects.requireNonNull(
                from.outcome(from.count == 1 ? 0 : particle).shape());
        return Objects.requireNonNull(interpret(shape, particle, Tape.silent()).fault());
    }

    private static int idOf(Particles from, int particle) {
        return from.outcomes[from.count == 1 ? 0 : particle];
    }

    /**
     * Counts work against the tick's limit. False if only a cheap tick was wanted and this one has become too costly.
     */
    private boolean charge(long operations) {
        work += operations;
        if (work > tickWork) {
            throw new Fault(
                    Fault.Kind.LIMIT_EXCEEDED,
                    0,
                    "the tick needs more than " + tickWork + " operations, the limit tick_work; use fewer particles");
        }
        return work <= allowance;
    }
}
