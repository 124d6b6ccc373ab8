package dev.hoist.filter;

import dev.hoist.compile.program.Program;
import dev.hoist.kernel.Particles;
import dev.hoist.symbolic.shapes.Shape;
import java.util.ArrayList;
import java.util.List;

/** Watches for signs that the particles no longer stand for the posterior. */
public final class HealthMonitor {
    /** With fewer particles than this both signs are to be expected, so no warning is given. */
    private static final int MIN_PARTICLES = 20;

    private static final double LOW_ESS = 2;
    private static final int LOW_ESS_STEPS = 5;
    private static final int FEW_VALUES = 10;

    /** A sign of trouble, with a message that says what to try. */
    public record Warning(String code, String message) {}

    private final Program program;
    private final List<Integer> fixedSlots;

    public HealthMonitor(Program program) {
        this.program = program;
        this.fixedSlots = FixedParameters.slotsOf(program);
    }

    /** The number of steps in a row with a low effective sample size, after one more. */
    static int streak(int before, double ess) {
        return ess < LOW_ESS ? Math.min(before + 1, LOW_ESS_STEPS) : 0;
    }

    List<Warning> warnings(Particles particles, int streak) {
        if (particles.count() < MIN_PARTICLES || (streak < LOW_ESS_STEPS && fixedSlots.isEmpty())) {
            return List.of();
        }
        List<Warning> warnings = new ArrayList<>();
        if (streak >= LOW_ESS_STEPS) {
            warnings.add(new Warning(
                    "low_ess",
                    "one or two particles have held nearly all the weight for " + LOW_ESS_STEPS
                            + " steps or more, so the variances are too small; try more particles or more noise in the"
                            + " model, and check that the readings are on its scale"));
        }
        int few = Math.min(FEW_VALUES, particles.count() / FEW_VALUES);
        for (int slot : fixedSlots) {
            int values = countValues(particles, slot, few);
            if (values <= few) {
                Program.Slot fixed = program.slots().get(slot);
                warnings.add(new Warning(
                        "collapsed",
                        "`" + fixed.name() + "` (line " + fixed.position().line()
                                + ") is drawn once, and resampling has"
                                + " left only " + values + " of its values, so its variance is too small; try more"
                                + " particles, a conjugate prior that keeps it exact, or letting it drift a little"));
            }
        }
        return warnings;
    }

    /**
     * Counts the slot's distinct values, and stops past {@code most}. Resampling keeps copies side by side, so only
     * neighbours are compared.
     */
    private static int countValues(Particles particles, int slot, int most) {
        double[] numbers = particles.rows().numbers();
        int stride = particles.rows().stride();
        int[] ids = particles.outcomeIds();
        int values = 0;
        int column = -1;
        double last = Double.NaN;
        for (int i = 0; i < particles.count() && values <= most; i++) {
            if (i == 0 || ids[i] != ids[i - 1]) {
                Shape shape = particles.outcome(i).shape();
                column = shape == null ? -1 : shape.columnOf(slot);
                if (shape != null && column < 0) {
                    return most + 1;
                }
            }
            if (column >= 0 && numbers[i * stride + column] != last) {
                last = numbers[i * stride + column];
                values++;
            }
        }
        return values;
    }
}
