package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.RoutineTable;
import dev.hoist.trace.Tape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The outcomes and kernels of one variant of a model, shared by all its filters. Both are capped, and what is past a cap
 * stays in the interpreter. Thread-safe.
 */
public final class KernelCache {
    private static final int MAX_OUTCOMES = 2048;
    /** Tape entries and shape words, at about 40 bytes each. */
    private static final long MAX_SIZE = 1_000_000;

    /** An outcome, and the kernel for the shape that it leaves a particle in, unless it rules the particle out. */
    record Known(Outcome outcome, @Nullable ShapeKernel next) {}

    final RoutineTable routines = new RoutineTable();

    private final Stepper stepper;
    private final Map<Outcome, Integer> ids = new ConcurrentHashMap<>();
    private final Map<Shape, ShapeKernel> kernels = new HashMap<>();
    private final AtomicLong size = new AtomicLong();
    private volatile Known[] known = new Known[0];

    public KernelCache(Stepper stepper) {
        this.stepper = stepper;
    }

    public Stepper stepper() {
        return stepper;
    }

    Known known(int id) {
        return known[id];
    }

    /** The outcome's id, or -1 if it is new and the cache is full. */
    int intern(Outcome outcome) {
        Integer id = ids.get(outcome);
        return id != null ? id : add(outcome);
    }

    private synchronized int add(Outcome outcome) {
        if (ids.containsKey(outcome) || known.length >= MAX_OUTCOMES || !hasRoom()) {
            return ids.getOrDefault(outcome, -1);
        }
        Shape shape = outcome.shape();
        size.addAndGet(shape == null ? 0 : shape.width() / 4);
        Known[] grown = Arrays.copyOf(known, known.length + 1);
        grown[known.length] =
                new Known(outcome, shape == null ? null : kernels.computeIfAbsent(shape, unused -> new ShapeKernel()));
        known = grown;
        ids.put(outcome, grown.length - 1);
        return grown.length - 1;
    }

    private boolean hasRoom() {
        return size.get() < MAX_SIZE;
    }

    private boolean isPlain(Outcome outcome) {
        return outcome.shape() != null
                && !outcome.draws()
                && outcome.layout().width() == stepper.form().width()
                && !stepper.form().hasPredictions()
                && !stepper.form().hasLists();
    }

    /** Adds a step that was recorded from a shape. */
    void record(ShapeKernel from, Tape tape, Stepper.Result result) {
        int outcome = intern(result.outcome());
        TraceTree.Leaf leaf = new TraceTree.Leaf(
                outcome,
                isPlain(result.outcome()),
                tape.indexOf(result.logWeight()),
                result.row().stream().mapToInt(tape::indexOf).toArray(),
                result.summary().stream().mapToInt(tape::indexOf).toArray());
        if (outcome < 0 || tape.isFull() || !hasRoom()) {
            from.close();
        } else {
            size.addAndGet(from.add(tape.entries(), leaf));
        }
    }
}
