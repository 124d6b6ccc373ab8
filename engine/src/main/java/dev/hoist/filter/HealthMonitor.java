package dev.hoist.filter;

import dev.hoist.compile.program.Program;
import dev.hoist.kernel.Particles;
import dev.hoist.kernel.Rows;
import dev.hoist.step.OutputForm;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.shapes.Shape;
import java.util.Objects;
import java.util.function.IntPredicate;

/** Watches one filter for signs that its answers are wrong. What it has to remember is in {@link FilterProgress}. */
public final class HealthMonitor {
    /** With fewer particles than this, a low effective sample size and few values are to be expected. */
    private static final int MIN_PARTICLES = 20;

    private static final double LOW_ESS = 2;
    private static final int FEW_VALUES = 10;
    /** The checks that read every particle are made this often, and whenever there is cause. */
    private static final int CHECK_STEPS = 8;
    /** The running excess surprise that is a misfit. One reading reaches it at 5.4 standard deviations. */
    private static final double MISFIT = 27;
    /** Where that sum starts again, so that the warning ends with its cause and soon returns if that goes on. */
    private static final double AFTER_MISFIT = 12;
    /** Particles are compared with those that lie this share of the population further on. */
    private static final int FAMILIES = 32;

    private static final double RELATED = 0.6;
    /** A healthy filter has such a likeness after a surprise, and loses it within this many steps. */
    private static final int PATIENCE = 8;

    private static final int DOUBTS = 2;

    /** A sign of trouble, with a message that says what to try. */
    public record Warning(String code, String message) {}

    private final Stepper stepper;
    private final FilterSettings settings;
    private final IntPredicate moved;

    /** {@code moved} says which slots of constants the filter keeps moving. */
    HealthMonitor(Stepper stepper, FilterSettings settings, IntPredicate moved) {
        this.stepper = stepper;
        this.settings = settings;
        this.moved = moved;
    }

    /** Page's cumulative sum: adds a step's excess surprise, and says whether the readings are a misfit. */
    static boolean isMisfit(FilterProgress progress, double excess) {
        double sum = progress.misfit + excess;
        progress.misfit = sum > MISFIT ? AFTER_MISFIT : sum > 0 ? sum : 0;
        return sum > MISFIT;
    }

    void checkFit(StepReport report, FilterProgress progress) {
        if (isMisfit(progress, report.moments[stepper.form().misfitPlace()])) {
            Warning misfit = misfit(progress);
            report.warn(misfit.code(), misfit.message());
        }
    }

    Warning misfit(FilterProgress progress) {
        return new Warning(
                "misfit",
                "the readings are very unlikely under the model's predictions, so the answer may be far off; check their"
                        + " units against the model's priors, raise its noise or drift, or allow for wild readings with"
                        + " `student_t`"
                        + (progress.drawn
                                ? ". If the model is right, the filter has lost the state: try " + betterFilter()
                                : ""));
    }

    private String betterFilter() {
        return settings.fallback() == FallbackMode.AUTO
                ? "more particles"
                : stepper.isSemiSymbolic() ? "the fallback `auto`" : "the method `ssi`";
    }

    /** Checks particles that are random draws, after a step and before they are resampled. */
    void checkParticles(
            StepReport report, FilterProgress progress, Particles particles, Rows summaries, Weights weights) {
        if (settings.particles() < MIN_PARTICLES) {
            return;
        }
        // A step without a reading mends nothing, though it leaves the weights even.
        progress.lowEss = report.ess < LOW_ESS || (progress.lowEss && Math.abs(report.logLikelihood) < 1e-12);
        if (progress.lowEss) {
            report.warn(
                    "low_ess",
                    "one or two particles held nearly all the weight at the last reading, so the variances are too"
                            + " small; try " + betterFilter()
                            + ", a narrower prior, or more noise in the model");
        }
        boolean due = progress.resampled || progress.steps % CHECK_STEPS == 0;
        progress.resampled = report.resampled;
        if (due || progress.fewValues || report.ess <= 2 * FEW_VALUES) {
            progress.fewValues = false;
            stepper.fixed().slots().forEach(fixed -> checkConstant(report, progress, particles, weights, fixed.slot()));
        }
        // Constants that are moved make relatives alike for a long time, and yet keep their spread.
        if ((due || progress.lowEss || progress.doubts != 0) && !holdsMoved(particles, weights)) {
            checkAncestry(report, progress, summaries, weights);
        }
    }

    private boolean holdsMoved(Particles particles, Weights weights) {
        Shape shape = Objects.requireNonNull(particles.outcome(weights.heaviest).shape());
        return stepper.fixed().slots().stream()
                .anyMatch(fixed -> moved.test(fixed.slot()) && shape.columnsOf(fixed.slot()).length > 0);
    }

    private void checkConstant(
            StepReport report, FilterProgress progress, Particles particles, Weights weights, int slot) {
        double values = moved.test(slot) ? Double.NaN : effectiveValues(particles, weights, slot);
        if (values <= Math.min(FEW_VALUES, settings.particles() / FEW_VALUES)) {
            Program.Slot fixed = stepper.program().slots().get(slot);
            progress.fewValues = true;
            report.warn(
                    "collapsed",
                    "`" + fixed.name() + "` (line " + fixed.position().line()
                            + ") is drawn once, and the weight lies on"
                            + " only " + Math.round(values)
                            + " of its values, so its variance is too small; try "
                            + betterFilter() + ", or a conjugate prior that keeps it exact");
        }
    }

    /**
     * The effective sample size of the slot's distinct values; NaN if it has not been drawn. Resampling keeps copies
     * side by side, so only neighbours are compared.
     */
    private static double effectiveValues(Particles particles, Weights weights, int slot) {
        double[] numbers = particles.rows().numbers();
        int stride = particles.rows().stride();
        int[] ids = particles.outcomeIds();
        int column = -1;
        int id = 0;
        double last = Double.NaN;
        double run = 0;
        double squares = 0;
        for (int i = 0; i < weights.count; i++) {
            if (weights.values[i] > 0) {
                if (column < 0 || ids[i] != id) {
                    id = ids[i];
                    int[] columns =
                            Objects.requireNonNull(particles.outcome(i).shape()).columnsOf(slot);
                    if (columns.length == 0) {
                        return Double.NaN;
                    }
                    column = columns[0];
                }
                if (numbers[i * stride + column] != last) {
                    last = numbers[i * stride + column];
                    squares += run * run;
                    run = 0;
                }
                run += weights.values[i];
            }
        }
        return weights.sum * weights.sum / (squares + run * run);
    }

    /**
     * A drawn state that barely drifts keeps distinct values long after they all come from a few ancestors. Relatives lie
     * side by side, so that shows as a likeness between particles that are some way apart. Once there is one ancestor
     * the likeness is gone too, so the doubt lasts until the particles have come through further resamplings.
     */
    private void checkAncestry(StepReport report, FilterProgress progress, Rows summaries, Weights weights) {
        OutputForm form = stepper.form();
        int drawnColumn = -1;
        boolean related = false;
        int outputs =
                Math.min(stepper.program().outputs().size(), form.columns().size());
        for (int column = 0; column < outputs && !related; column++) {
            for (int leaf = form.firstLeaf(column); leaf < form.firstLeaf(column + 1) && !related; leaf++) {
                if (form.isFloat(leaf)) {
                    Spread spread = Spread.of(summaries, weights, 2 * leaf, report.moments);
                    related = spread.shared > RELATED;
                    drawnColumn = related || (drawnColumn < 0 && spread.between > 0.5) ? column : drawnColumn;
                }
            }
        }
        boolean doubted = progress.doubts > 0;
        if (progress.lowEss || (related && (doubted || progress.doubts <= -PATIENCE))) {
            progress.doubts = DOUBTS;
        } else if (!doubted) {
            progress.doubts = related ? progress.doubts - 1 : 0;
        } else if (report.resampled || drawnColumn < 0) {
            progress.doubts--;
        }
        if (doubted && progress.doubts > 0 && drawnColumn >= 0 && !progress.fewValues) {
            report.warn(
                    "collapsed",
                    "the particles' values of "
                            + form.columns().get(drawnColumn).origin() + " come from a few ancestors"
                            + " and have hardly drifted apart, so its variance is too small; try "
                            + betterFilter()
                            + ", a narrower prior, or more drift");
        }
    }

    /** The shares of an output's variance that lie between the particles, and that distant relatives have in common. */
    private record Spread(double between, double shared) {
        static Spread of(Rows summaries, Weights weights, int place, double[] pooled) {
            double[] numbers = summaries.numbers();
            int stride = summaries.stride();
            int lag = Math.max(2, weights.count / FAMILIES);
            double own = 0;
            double products = 0;
            double squares = 0;
            for (int i = 0; i < weights.count; i++) {
                double offset = weights.values[i] > 0 ? numbers[i * stride + place] - pooled[place] : 0;
                own += weights.values[i] * offset * offset;
                if (i >= lag && weights.values[i] > 0 && weights.values[i - lag] > 0) {
                    double other = numbers[(i - lag) * stride + place] - pooled[place];
                    double weight = Math.min(weights.values[i], weights.values[i - lag]);
                    products += weight * offset * other;
                    squares += weight * (offset * offset + other * other) / 2;
                }
            }
            double between = own / weights.sum / pooled[place + 1];
            // With few particles of any weight, chance alone makes such a likeness.
            return new Spread(between, weights.ess() < 2 * FAMILIES ? 0 : between * products / squares);
        }
    }
}
