package dev.hoist.trace;

/** Takes one branch's choices by its ticket, as {@link Branches} describes. One thread at a time may use it. */
public final class Chooser {
    /** The tickets that a particle always has, and that each copy made for a draw keeps for its later choices. */
    public static final int FEWEST_TICKETS = 4;

    /** The tolerance of a filter that never splits. */
    public static final double NEVER_SPLIT = Double.POSITIVE_INFINITY;

    /** The share of a drawn choice's chances that is spread evenly, so that rare options are still tried. */
    private static final double EVEN_SHARE = 0.05;

    /** The tolerance of the lightest particles. */
    public static final double LOOSEST = 1;

    private static final int DRAWN_PARTS = 256;

    private final Branches branches;
    private final KeyedRandom draws;
    private long stepKey;
    private int branch;
    private int ticket;
    private int low;
    private int high;
    private double tolerance;
    private double logWeight;
    private int choicesDrawn;
    private boolean random;

    public Chooser(Branches branches, KeyedRandom draws) {
        this.branches = branches;
        this.draws = draws;
    }

    void turnTo(long stepKey, int branch) {
        this.stepKey = stepKey;
        this.branch = branch;
        ticket = branches.tickets[branch];
        tolerance = branches.tolerances[branch];
        logWeight = 0;
        choicesDrawn = 0;
        random = branches.scattered;
        narrow(0, branches.totals[branch]);
    }

    /** How many parts a split may have. One of many random particles draws its part, and so is not short of tickets. */
    public int mostParts() {
        return random ? DRAWN_PARTS : tickets();
    }

    /** Whether this branch is one of many random ones. */
    public boolean isRandom() {
        return random;
    }

    private int tickets() {
        return high - low;
    }

    /** The share of a variance that an approximation may get wrong before it has to split the particle. */
    public double tolerance() {
        return tolerance;
    }

    /** False when the step is being tried again with draws, since the approximations ruled out every particle. */
    public boolean mayApproximate() {
        return branches.isApproximating();
    }

    /** The log of the weight of the choices since this was last called. */
    public double takeLogWeight() {
        double taken = logWeight;
        logWeight = 0;
        return taken;
    }

    /** Takes one of the options whose weight is above 0. There is at least one, and the weights need not add up to 1. */
    public int choose(double[] weights, int count) {
        int live = 0;
        int last = 0;
        double sum = 0;
        for (int i = 0; i < count; i++) {
            if (weights[i] > 0) {
                live++;
                last = i;
                sum += weights[i];
            }
        }
        if (live <= 1) {
            return last;
        }
        return live <= tickets() ? enumerate(weights, last, live, sum) : draw(weights, last, live, sum);
    }

    /** As {@link #choose}, for the parts of a split. A light part matters less, so it may be rougher from here on. */
    public int choosePart(double[] weights, int count) {
        if (random) {
            return count == 1 ? 0 : drawPart(weights, count);
        }
        int part = choose(weights, count);
        double heaviest = 0;
        for (int i = 0; i < count; i++) {
            heaviest = Math.max(heaviest, weights[i]);
        }
        tolerance = loosened(tolerance, weights[part] / heaviest);
        return part;
    }

    private int drawPart(double[] weights, int count) {
        branches.noteDrawnChoice();
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += weights[i];
        }
        double point = sum * uniform() - weights[0];
        int part = 0;
        while (point >= 0 && part + 1 < count) {
            point -= weights[++part];
        }
        return part;
    }

    /** The same for the branches that have gone the same way so far. */
    private double uniform() {
        return KeyedRandom.uniformOf(KeyedRandom.derive(~key(), choicesDrawn++));
    }

    /** The tolerance for a particle whose weight is this share of the heaviest one's. */
    public static double loosened(double tolerance, double share) {
        return Math.max(tolerance, Math.min(LOOSEST, tolerance / Math.sqrt(share)));
    }

    /** Each option gets one ticket. Half of the rest are dealt evenly, since a reading may yet favour a light one. */
    private int enumerate(double[] weights, int last, int live, double sum) {
        double even = tolerance == NEVER_SPLIT ? 1 : 0.5;
        int spare = tickets() - live;
        int start = low;
        int dealt = 0;
        double share = 0;
        for (int i = 0; ; i++) {
            if (weights[i] > 0) {
                share += even / live + (1 - even) * (weights[i] / sum);
                int end = i == last ? high : low + ++dealt + (int) (spare * Math.min(1, share));
                if (ticket < end) {
                    logWeight += Math.log(weights[i] / sum);
                    narrow(start, end);
                    return i;
                }
                start = end;
            }
        }
    }

    /** Each ticket draws from its own stretch of the options. */
    private int draw(double[] weights, int last, int live, double sum) {
        branches.noteDrawnChoice();
        int tickets = tickets();
        double point = (ticket - low + uniform()) / tickets;
        for (int i = 0; ; i++) {
            double chance = weights[i] > 0 ? EVEN_SHARE / live + (1 - EVEN_SHARE) * (weights[i] / sum) : 0;
            point -= chance;
            if (point < 0 || i == last) {
                logWeight += Math.log(weights[i] / sum / (chance * tickets));
                narrow(ticket, ticket + 1);
                return i;
            }
        }
    }

    /** Readies the branch for its first draw: its tickets become copies that draw apart and share its weight. */
    public void replicate() {
        random = true;
        long tickets = tickets();
        long copies = Math.max(1, tickets / FEWEST_TICKETS);
        long copy = ((ticket - low + 1) * copies - 1) / tickets;
        logWeight -= copies > 1 ? Math.log((double) copies) : 0;
        narrow(low + (int) (copy * tickets / copies), low + (int) ((copy + 1) * tickets / copies));
        draws.turnTo(key());
    }

    /** Gives the branch random numbers of its own for its summary, so that its repeats differ. */
    public void drawApart() {
        draws.turnTo(stepKey, branch);
    }

    private long key() {
        return KeyedRandom.derive(KeyedRandom.derive(stepKey, branches.parents[branch]), low);
    }

    private void narrow(int from, int to) {
        low = from;
        high = to;
        branches.nextTickets[branch] = to;
    }
}
