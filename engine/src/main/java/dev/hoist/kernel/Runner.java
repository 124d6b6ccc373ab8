package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.Fault;
import dev.hoist.symbolic.Shape;
import dev.hoist.trace.Tape;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * Steps a population: by kernel where there is one, and in the interpreter where there is not, which grows the cache. It
 * leaves each particle's log weight as that of this step alone. One thread at a time may use it.
 */
public final class Runner {
    /** The most operations in a step that counts as cheap: some tens of microseconds. */
    private static final long CHEAP_OPERATIONS = 40_000;
    /** What a particle costs outside its kernel. */
    private static final int PARTICLE_OVERHEAD = 30;

    /** How a run went. */
    public enum Path {
        COMPILED,
        INTERPRETED,
        /** Only a cheap run was wanted, and this would not be one. */
        DECLINED
    }

    private final KernelCache cache;
    private final boolean compiling;
    private final long tickWork;
    private final LongConsumer memory;
    private final Frame frame = new Frame();
    private final Rows summaries;
    private int[] order = new int[1];
    private long work;
    private long allowance;

    public Runner(KernelCache cache, double[] parameters, boolean compiling, long tickWork, LongConsumer memory) {
        this.cache = cache;
        this.compiling = compiling;
        this.tickWork = tickWork;
        this.memory = memory;
        this.summaries = new Rows(memory);
        frame.parameters = parameters;
    }

    /** Each particle's summary from the last run. */
    public Rows summaries() {
        return summaries;
    }

    /** An array with an element for each particle of the last run, free for other use until the next. */
    public int[] spare() {
        return order;
    }

    /** Starts a tick, which may take several runs. */
    public void begin(double[] inputs, boolean cheapOnly) {
        frame.inputs = inputs;
        work = 0;
        allowance = cheapOnly ? CHEAP_OPERATIONS : Long.MAX_VALUE;
    }

    /** Steps {@code from} into {@code count} particles of {@code to}. If it has one, they all start from that. */
    public Path run(Particles from, Particles to, int count, long stepKey) {
        if (!charge((long) count * PARTICLE_OVERHEAD)) {
            return Path.DECLINED;
        }
        if (count > order.length) {
            memory.accept((long) Integer.BYTES * (count - order.length));
            order = new int[count];
        }
        to.restart(count);
        summaries.reserve(count, 0);
        frame.stepKey = stepKey;
        frame.rows = from.rows.numbers();
        frame.rowStride = from.count == 1 ? 0 : from.rows.stride();
        for (int i = 0; i < count; i++) {
            order[i] = i;
        }
        int missed = runKernels(from, to, count);
        if (missed == 0) {
            return Path.COMPILED;
        }
        if (missed < 0 || allowance != Long.MAX_VALUE) {
            return Path.DECLINED;
        }
        // In order of particle, so that which fault ends a tick does not depend on what has been compiled.
        for (int done = 0; done < missed; done++) {
            if (interpret(from, to, order[done])) {
                System.arraycopy(order, done + 1, order, 0, missed - done - 1);
                missed = runKernels(from, to, missed - done - 1);
                done = -1;
            }
        }
        return Path.INTERPRETED;
    }

    /** Runs the first {@code count} of {@link #order}, and leaves there those that missed. -1 if it is not cheap. */
    private int runKernels(Particles from, Particles to, int count) {
        int start = 0;
        while (start < count) {
            int id = idOf(from, order[start]);
            int end = from.count == 1 ? count : start + 1;
            while (end < count && from.outcomes[order[end]] == id) {
                end++;
            }
            if (!runKernel(id, to, start, end)) {
                return -1;
            }
            start = end;
        }
        int missed = 0;
        for (int i = 0; i < count; i++) {
            if (to.outcomes[order[i]] == Kernel.MISS) {
                order[missed++] = order[i];
            }
        }
        return missed;
    }

    private boolean runKernel(int id, Particles to, int start, int end) {
        ShapeKernel shape = id >= 0 ? cache.known(id).next() : null;
        Kernel kernel = shape != null && compiling ? shape.kernel() : null;
        if (kernel == null) {
            boolean ruledOut = id >= 0 && shape == null;
            for (int i = start; i < end; i++) {
                to.outcomes[order[i]] = ruledOut ? id : Kernel.MISS;
                to.logWeights[order[i]] = Double.NEGATIVE_INFINITY;
            }
            return true;
        }
        if (!charge((long) (end - start) * kernel.needs.operations())) {
            return false;
        }
        prepare(kernel.needs, to);
        kernel.run(frame, order, start, end);
        return true;
    }

    private void prepare(Kernel.Needs needs, Particles to) {
        to.rows.reserve(to.count, needs.rowWidth());
        summaries.reserve(to.count, needs.summaryWidth());
        if (frame.scratch.length < needs.scratch()) {
            memory.accept((long) Double.BYTES * (needs.scratch() - frame.scratch.length));
            frame.scratch = new double[needs.scratch()];
        }
        // Work that is the same for all particles runs before the guards on the lists' lengths.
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
            to.set(particle, before, Double.NEGATIVE_INFINITY);
            return false;
        }
        int id = idOf(from, particle);
        ShapeKernel open = compiling && id >= 0 ? cache.known(id).next() : null;
        open = open != null && open.isOpen() ? open : null;
        Tape tape = open != null ? Tape.recording(ShapeKernel.tapeCapacity()) : Tape.silent();
        frame.draws.turnTo(frame.stepKey, particle);
        Stepper.Given given = new Stepper.Given(frame.inputs, frame.parameters, frame.draws);
        Stepper.Result result = cache.stepper().step(shape, frame.rows, particle * frame.rowStride, given, tape);
        charge(result.work() * Stepper.COST_OF_AN_OPERATION);

        to.set(particle, result.outcome(), result.logWeight().peek());
        to.rows.write(particle, result.row());
        summaries.reserve(to.count, result.summary().size());
        summaries.write(particle, result.summary());
        if (open == null) {
            return false;
        }
        Kernel earlier = open.kernel();
        cache.record(open, tape, result);
        return open.kernel() != earlier;
    }

    private static int idOf(Particles from, int particle) {
        return from.outcomes[from.count == 1 ? 0 : particle];
    }

    /** False if the tick is no longer cheap. */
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
