package dev.hoist.fitting.likelihood;

/** Coordinates, and the log likelihood there. No one may write to its arrays. */
public final class Trial {
    public final double[] x;
    /** The log likelihood of each stretch of the readings; none if the filter failed. */
    public final double[] parts;
    /** Negative infinity if the filter failed. */
    public final double total;

    /** How much more surprising the first reading was than a model allows for, as a squared z. */
    public final double firstSurprise;

    Trial(double[] x, double[] parts, double total, double firstSurprise) {
        this.firstSurprise = firstSurprise;
        this.x = x;
        this.parts = parts;
        this.total = total;
    }

    public static Trial failed(double[] x) {
        return new Trial(x, new double[0], Double.NEGATIVE_INFINITY, 0);
    }

    public boolean works() {
        return total > Double.NEGATIVE_INFINITY;
    }

    /** The other only if it is higher. */
    public Trial or(Trial other) {
        return other.total > total ? other : this;
    }

    /**
     * The root of the summed squares of the parts' differences. Near a maximum that is about the distance in standard
     * errors, whatever the coordinates' units.
     */
    public double distance(Trial other) {
        if (!works() || !other.works()) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = 0;
        for (int i = 0; i < parts.length; i++) {
            sum += (parts[i] - other.parts[i]) * (parts[i] - other.parts[i]);
        }
        return Math.sqrt(sum);
    }
}
