package dev.hoist.approximation;

import dev.hoist.trace.Routine;

/** What a branch does before its first draw. Neither takes an argument. */
public enum DrawPreparation implements Routine {
    /** Before a draw in the state, it becomes as many copies as its tickets allow. */
    STATE,
    /** Before a draw for the summary, it turns to random numbers that no other branch has. */
    SUMMARY;

    @Override
    public int results() {
        return 1;
    }

    @Override
    public Worker newWorker() {
        return (arguments, results, chooser) -> {
            if (this == STATE) {
                chooser.replicate();
            } else {
                chooser.drawApart();
            }
            results[0] = chooser.takeLogWeight();
        };
    }
}
