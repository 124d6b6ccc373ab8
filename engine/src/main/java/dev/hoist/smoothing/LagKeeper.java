package dev.hoist.smoothing;

/**
 * Keeps the lineages from thinning out. Particles that are resampled all come from one ancestor in the end. So when the
 * leading lineages grow few, a standby set is started from the filter, and takes over once they are too few. That set
 * knows nothing of the readings after its start, which the earlier steps have by then all but forgotten.
 *
 * <p>How few is too few depends on how much of the outputs' variance lies between lineages. If nearly all is within
 * each, as when only outliers are drawn, a single one will do.
 */
final class LagKeeper {
    /** The effective number of lineages that is too few is this many times the square root of the particles. */
    private static final double FEW = 2;

    /** But it is at most this share of them. */
    private static final double FEW_SHARE = 0.125;

    /** A summary of fewer lineages than this is plainly too narrow. */
    private static final double COLLAPSED = 5;

    /** Short of that, no set takes over before it has gone back so many steps. */
    private static final int LEAST_LAG = 8;

    /** How many times more lineages a set must have, to take over. */
    private static final double ADVANTAGE = 1.25;

    /** What the last steps showed of the share between lineages fades by this factor at each step. */
    private static final double MEMORY = 0.8;

    Lineages leading;
    Lineages standby;

    private final double few;
    private double between;

    LagKeeper(Lineages leading, Lineages standby, int particles) {
        this.leading = leading;
        this.standby = standby;
        this.few = Math.min(FEW * Math.sqrt(particles), FEW_SHARE * particles);
        leading.complete = true;
    }

    /** Whether the standby set must go over a step too. The leading one has gone over it. */
    boolean needsStandby(boolean crowded) {
        if (!crowded || (standby.lag >= LEAST_LAG && standby.ess < few) || standby.ess < Math.min(COLLAPSED, few)) {
            standby.lag = -1;
        }
        return crowded && (standby.lag >= 0 || (leading.lag > 0 && leading.ess < 2 * few));
    }

    /** Says whether the standby set takes over, given the share of its outputs' variance that lies between lineages. */
    boolean takesOver(double share) {
        between = Math.max(share, MEMORY * between);
        boolean due = isCollapsed() || (standby.lag >= LEAST_LAG - 1 && leading.ess < few * between);
        if (!due || standby.ess < ADVANTAGE * leading.ess) {
            return false;
        }
        Lineages thin = leading;
        leading = standby;
        standby = thin;
        standby.lag = -1;
        standby.complete = false;
        return true;
    }

    boolean isCollapsed() {
        return leading.ess < Math.min(COLLAPSED, few) * between;
    }
}
