package dev.hoist.kernel;

import dev.hoist.step.Outcome;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The fast path for an exact filter: one particle, no draws, and only means and covariances to report. A step is a
 * single kernel call, which updates the row in place. Not thread-safe.
 */
public final class InPlaceStepper {
    private static final double[] NONE = new double[0];

    private final KernelCache cache;
    private final Particles particle;
    private final PopulationStepper population;
    private final int width;
    private @Nullable ShapeKernel shape;

    /** The needs of the kernel that the arrays are known to fit. */
    private Kernel.@Nullable Needs fitted;

    private int outcome;
    private @Nullable Outcome reached;
    private double[] row = NONE;
    private double[] parameters = NONE;
    private double[] scratch = NONE;

    /** It must be made anew after any other change to the particle. */
    public InPlaceStepper(KernelCache cache, PopulationStepper population, Particles particle) {
        this.cache = cache;
        this.population = population;
        this.particle = particle;
        this.width = cache.stepper().form().width();
        turnTo(particle.outcomes[0]);
    }

    /** Gives the summary and then the log likelihood; or null, with nothing changed, if the general path is needed. */
    public double @Nullable [] step(double[] inputs, boolean cheapOnly) {
        Kernel known = ready();
        if (known == null || (cheapOnly && known.needs.operations() > PopulationStepper.CHEAP_OPERATIONS)) {
            return null;
        }
        double[] results = new double[width + 1];
        return advance(known, inputs, results) ? results : null;
    }

    /** As {@link #step}, into the caller's array, if that is long enough for every summary. Gives the outcome. */
    public @Nullable Outcome stepInto(double[] inputs, double[] results) {
        Kernel known = ready();
        return known != null && known.needs.summaryWidth() < results.length && advance(known, inputs, results)
                ? reached
                : null;
    }

    /** Steps the particle's row as if it had the outcome with this id. The array is as {@link #step} would make it. */
    public boolean stepAs(int id, double[] inputs, double[] results) {
        if (id != outcome) {
            turnTo(id);
        }
        Kernel known = ready();
        int next = known == null ? Kernel.MISS : runSafely(known, inputs, results);
        if (next != Kernel.MISS) {
            particle.outcomes[0] = next;
            particle.common = next;
        }
        return next != Kernel.MISS;
    }

    @SuppressWarnings("ReferenceEquality")
    private @Nullable Kernel ready() {
        ShapeKernel place = shape;
        Kernel known = place == null ? null : place.kernel();
        return known != null && known.needs == fitted ? known : null;
    }

    private boolean advance(Kernel known, double[] inputs, double[] results) {
        int next = runSafely(known, inputs, results);
        if (next != outcome) {
            if (next == Kernel.MISS) {
                return false;
            }
            particle.outcomes[0] = next;
            particle.common = next;
            turnTo(next);
        }
        return true;
    }

    private int runSafely(Kernel known, double[] inputs, double[] results) {
        return known.inOnePiece ? run(known, inputs, results) : runWithBackup(known, inputs, results);
    }

    /** A failure counts as a miss. The general path then meets it too, and gives the kernel up. */
    private int run(Kernel known, double[] inputs, double[] results) {
        try {
            return known.runInPlace(row, inputs, parameters, scratch, results);
        } catch (RuntimeException | LinkageError | StackOverflowError failure) {
            return Kernel.MISS;
        }
    }

    private int runWithBackup(Kernel known, double[] inputs, double[] results) {
        double[] before = Arrays.copyOf(row, particle.rows.stride());
        int next = run(known, inputs, results);
        if (next == Kernel.MISS) {
            System.arraycopy(before, 0, row, 0, before.length);
        }
        return next;
    }

    /**
     * Switches to the next shape's kernel only if the arrays are already large enough for it. Growing them could fail,
     * and the step has already been applied.
     */
    private void turnTo(int id) {
        outcome = id;
        reached = id >= 0 ? cache.known(id).outcome() : null;
        shape = id >= 0 ? cache.known(id).next() : null;
        Kernel next = shape == null ? null : shape.kernel();
        row = particle.rows.numbers();
        parameters = population.frame.parameters;
        scratch = population.frame.scratch;
        boolean fits = next != null
                && next.needs.rowWidth() <= particle.rows.stride()
                && next.needs.scratch() <= scratch.length;
        fitted = fits && next != null && population.allows(next.needs.operations()) ? next.needs : null;
    }
}
