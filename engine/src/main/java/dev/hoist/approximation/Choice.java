package dev.hoist.approximation;

import dev.hoist.trace.Routine;

/** Takes one value of a finite variable. The arguments are the probabilities. */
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
        return (probabilities, results, chooser) -> {
            int value = chooser.choose(probabilities, values);
            double tail = 0;
            for (int i = 0; i < values; i++) {
                tail += probabilities[i] <= probabilities[value] ? probabilities[i] : 0;
            }
            results[0] = chooser.takeLogWeight();
            results[VALUE] = value;
            results[EXCESS_SURPRISE] = (tail < RARE ? 2 * Math.log(RARE / tail) : 0) - ALLOWANCE;
        };
    }
}
