package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.RoutineTable;
import dev.hoist.trace.Tape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The outcomes and kernels of one variant of a model, shared by all its filters. What they have no room for
 * stays in the interpreter. Thread-safe.
 */
public final class KernelCache {
    private static final int MAX_OUTCOMES = 2048;
    /** So many of a model's outcomes are kept however full the budget is, since without them it has no kernel. */
    private static final int ESSENTIAL_OUTCOMES = 8;

    // What an outcome takes, and what it takes for each number of its row and its summary.
    private static final int OUTCOME_BYTES = 1024;
    private static final int NUMBER_BYTES = 24;

    /** An outcome, and the kernel for the shape that it leaves a particle in, unless it rules the particle out. */
    record Known(Outcome outcome, @Nullable ShapeKernel next) {}

    final RoutineTable routines = new RoutineTable();

    private final Stepper stepper;
    private final Map<Outcome, Integer> ids = new ConcurrentHashMap<>();
    private final Map<Shape, ShapeKernel> kernels = new HashMap<>();
    private final KernelLedger ledger;
    private final KernelLedger.Account account;
    private final Recording.Compiler compiler;
    private volatile Known[] known = new Known[0];
    private volatile boolean hasFaults;
    private volatile boolean hasPoints;

    public KernelCache(Stepper stepper, KernelLedger ledger) {
        this(stepper, ledger, KernelEmitter::compile);
    }

    KernelCache(Stepper stepper, KernelLedger ledger, Recording.Compiler compiler) {
        this.ledger = ledger;
        this.account = ledger.open(this);
        this.compiler = compiler;
        this.stepper = stepper;
    }

    public Stepper stepper() {
        return stepper;
    }

    Known known(int id) {
        return known[id];
    }

    /** The outcome's id, or -1 if it is new and the cache is full. */
    public int intern(Outcome outcome) {
        Integer id = ids.get(outcome);
        return id != null ? id : add(outcome);
    }

    /** False if no outcome so far {@link Outcome#hasFault has a fault}, so that the particles need not be searched. */
    public boolean hasFaults() {
        return hasFaults;
    }

    /** The same for a reading that had a probability, and not a density. */
    public boolean hasPoints() {
        return hasPoints;
    }

    private synchronized int add(Outcome outcome) {
        if (outcome.hasFault()) {
            hasFaults = true;
        }
        if (outcome.readings().hasPoint()) {
            hasPoints = true;
        }
        if (ids.containsKey(outcome) || known.length >= MAX_OUTCOMES || !pin(outcome)) {
            return ids.getOrDefault(outcome, -1);
        }
        Shape shape = outcome.shape();

        Known[] grown = Arrays.copyOf(known, known.length + 1);
        grown[known.length] = new Known(
                outcome,
                shape == null ? null : kernels.computeIfAbsent(shape, unused -> new ShapeKernel(ledger, compiler)));
        known = grown;
        ids.put(outcome, grown.length - 1);
        return grown.length - 1;
    }

    /** Particles refer to an outcome by its id, so it stays for as long as the cache does. */
    private boolean pin(Outcome outcome) {
        long bytes = OUTCOME_BYTES
                + (long) NUMBER_BYTES * (outcome.rowWidth() + outcome.layout().width());
        return ledger.pin(account, bytes, known.length < ESSENTIAL_OUTCOMES);
    }

    private boolean isPlain(Outcome outcome) {
        return outcome.shape() != null
                && !outcome.draws()
                && outcome.layout().linkOffset() == stepper.form().width()
                && !stepper.form().hasPredictions()
                && !stepper.form().hasLists();
    }

    /** Adds a step that was recorded from a shape. */
    void record(Recording from, Recording.Attempt attempt, Stepper.Result result, Cancellation cancellation) {
        Tape tape = attempt.tape;
        int outcome = intern(result.outcome());
        TraceTree.Leaf leaf = new TraceTree.Leaf(
                outcome,
                isPlain(result.outcome()),
                tape.indexOf(result.logWeight()),
                result.row().stream().mapToInt(tape::indexOf).toArray(),
                result.summary().stream().mapToInt(tape::indexOf).toArray());
        if (attempt.putOff()) {
            return;
        }
        if (outcome < 0 || tape.isFull()) {
            from.close(cancellation);
        } else {
            from.add(tape.entries(), leaf, cancellation);
        }
    }
}
