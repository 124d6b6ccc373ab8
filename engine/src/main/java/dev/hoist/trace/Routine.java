package dev.hoist.trace;

/**
 * A numerical method that a step calls as one operation. Its loops and branches depend on the numbers, so on a tape they
 * would make a new trace at almost every step. The interpreter and the kernels call the same code, and so agree to the
 * bit. A routine is immutable, and equal routines compute the same.
 */
public interface Routine {
    /** How many results it gives: at most 16 more than twice its arguments. The first is the log of a factor of the particle's weight. */
    int results();

    /** Makes the working space for one thread. */
    Worker newWorker();

    /** Runs a routine. Its results depend only on the arguments and the chooser. */
    interface Worker {
        void run(double[] arguments, double[] results, Chooser chooser);
    }
}
