package dev.hoist.kernel;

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
    @SuppressWarnings("ReferenceEquality")
    public double @Nullable [] step(double[] inputs, boolean cheapOnly) {
        ShapeKernel place = shape;
        Kernel known = place == null ? null : place.kernel();
        if (known == null
                || known.needs != fitted
                || (cheapOnly && known.needs.operations() > PopulationStepper.CHEAP_OPERATIONS)) {
            return null;
        }
        double[] results = new double[width + 1];
        int next = known.inOnePiece ? run(known, inputs, results) : runWithBackup(known, inputs, results);
        if (next != outcome) {
            if (next == Kernel.MISS) {
                return null;
            }
            particle.outcomes[0] = next;
            particle.common = next;
            turnTo(next);
        }
        return results;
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
