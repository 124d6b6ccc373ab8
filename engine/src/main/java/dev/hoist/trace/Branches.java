package dev.hoist.trace;

import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The runs that make up one step of a population. A particle that splits or makes a finite choice is run once for each
 * way through the step, and each such run is a <em>branch</em>.
 *
 * <p>A particle has a number of <em>tickets</em>, which bounds its branches. A choice deals the tickets that reach it
 * among its options, and a run takes the option that holds its own ticket. When the run ends, the first ticket that
 * would have gone another way is that of the particle's next branch. So no run needs to remember a path.
 */
public final class Branches {
    private static final int BYTES_EACH = 4 * Integer.BYTES + Double.BYTES;

    private final LongConsumer memory;

    int[] parents = new int[0];
    int[] tickets = new int[0];
    int[] totals = new int[0];
    int[] nextTickets = new int[0];
    double[] tolerances = new double[0];

    boolean scattered;

    private int count;
    private boolean approximating = true;
    private volatile boolean drewAChoice;

    /** {@code memory} is told of each change in bytes, and throws to refuse one. */
    public Branches(LongConsumer memory) {
        this.memory = memory;
    }

    /**
     * Starts a step.
     *
     * @param approximating if false, every routine that may decline does so
     * @param scattered whether the particles are random draws
     */
    public void clear(boolean approximating, boolean scattered) {
        this.scattered = scattered;
        this.approximating = approximating;
        count = 0;
        if (drewAChoice) {
            drewAChoice = false;
        }
    }

    /** Adds the next particle's first branch. For the tolerance, see {@link Chooser#tolerance}. */
    public void addParticle(int ticketCount, double tolerance) {
        add(count, 0, ticketCount, tolerance);
    }

    /** Adds the branch that follows one that has been run, unless that was its particle's last. */
    public void addSuccessor(int branch) {
        if (nextTickets[branch] < totals[branch]) {
            add(parents[branch], nextTickets[branch], totals[branch], tolerances[branch]);
        }
    }

    /** Adds a branch that goes the same way as another, and differs only in what it draws for the summary. */
    public void addRepeat(int branch) {
        add(parents[branch], tickets[branch], totals[branch], tolerances[branch]);
    }

    private void add(int parent, int ticket, int total, double tolerance) {
        if (count == parents.length) {
            int size = count + count / 2 + 1;
            memory.accept((long) BYTES_EACH * (size - count));
            parents = Arrays.copyOf(parents, size);
            tickets = Arrays.copyOf(tickets, size);
            totals = Arrays.copyOf(totals, size);
            nextTickets = Arrays.copyOf(nextTickets, size);
            tolerances = Arrays.copyOf(tolerances, size);
        }
        parents[count] = parent;
        tickets[count] = ticket;
        totals[count] = total;
        nextTickets[count] = total;
        tolerances[count++] = tolerance;
    }

    public int count() {
        return count;
    }

    /** How many branches there is room for. It grows by half at a time, so other arrays can follow it. */
    public int capacity() {
        return parents.length;
    }

    public int parent(int branch) {
        return parents[branch];
    }

    boolean isApproximating() {
        return approximating;
    }

    /** Whether some choice had more options than tickets, so that one was drawn. */
    public boolean drewAChoice() {
        return drewAChoice;
    }

    void noteDrawnChoice() {
        if (!drewAChoice) {
            drewAChoice = true;
        }
    }
}
