package dev.hoist.trace;

import java.util.Arrays;

/** Passes a step's numbers to routines, and their results back. One thread at a time may use it. */
public final class RoutineRunner {

    private static final double[] NONE = new double[0];

    final RoutineTable table;

    private final Chooser chooser;
    private double[] arguments = NONE;
    private double[] results = NONE;

    public RoutineRunner(RoutineTable table, Chooser chooser) {
        this.table = table;
        this.chooser = chooser;
    }

    /** Turns to one branch of a step. */
    public void turnTo(long stepKey, int branch) {
        chooser.turnTo(stepKey, branch);
    }

    /** Sets an argument, and gives the place of the next. */
    public double put(double place, double value) {
        int index = (int) place;
        if (index >= arguments.length) {
            arguments = Arrays.copyOf(arguments, 2 * index + 16);
        }
        arguments[index] = value;
        return place + 1;
    }

    /** Runs a routine. The first operand is unused: it ties the call to its arguments on the tape. */
    @SuppressWarnings("UnusedVariable")
    public double call(double arguments, double routine) {
        run(table.worker((int) routine));
        return 0;
    }

    /** Gives a result of the last call. The first operand ties it to that call on the tape. */
    @SuppressWarnings("UnusedVariable")
    public double take(double call, double index) {
        return results[(int) index];
    }

    void run(Routine.Worker worker) {
        // No routine has more results than this, so no call needs to say how many it has.
        if (results.length < 2 * arguments.length + 16) {
            results = new double[2 * arguments.length + 16];
        }
        worker.run(arguments, results, chooser);
    }
}
