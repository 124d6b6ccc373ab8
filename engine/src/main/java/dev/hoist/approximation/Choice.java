package dev.hoist.approximation;

import dev.hoist.trace.Probabilities;
import dev.hoist.trace.Routine;

/** Takes one value of a finite variable. The arguments are its {@link Probabilities}. */
public record Choice(int values) implements Routine {
    /** The result that is the value. */
    public static final int VALUE = 1;
    /** The result that counts towards a misfit. It is above 0 only for a rare value, and below 0 on average. */
    public static final int EXCESS_SURPRISE = 2;

    /** Values that have this probability together are no surprise. */
    private static final double RARE = 0.05;

    private static final double ALLOWANCE = 0.15;

    @Override
    public int results() {
        return 3;
    }

    @Override
    public Worker newWorker() {
        double[] probabilities = new double[values];
        return (held, results, chooser) -> {
            for (int i = 0; i < values; i++) {
                probabilities[i] = held[i] < 0 ? Probabilities.LEAST_PLAIN : held[i];
            }
            int value = chooser.choose(probabilities, values);
            double tail = 0;
            for (int i = 0; i < values; i++) {
                tail += probabilities[i] <= probabilities[value] ? probabilities[i] : 0;
            }
            // A value whose probability is held as a logarithm was chosen as if it were likelier.
            double correction = held[value] < 0 ? held[value] - Math.log(Probabilities.LEAST_PLAIN) : 0;
            results[0] = chooser.takeLogWeight() + correction;
            results[VALUE] = value;
            results[EXCESS_SURPRISE] = (tail < RARE ? 2 * Math.log(RARE / tail) : 0) - ALLOWANCE;
        };
    }
}
