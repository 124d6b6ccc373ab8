package dev.hoist.service.plot;

/** A mean over time, with the interval that holds 90% of a Gaussian of its variance. */
final class Band {
    /** The interval's half width, in standard deviations. */
    static final double REACH = 1.6448536269514722;

    final Track mean = new Track();
    final Track low = new Track();
    final Track high = new Track();

    /** A variance of NaN gives the mean alone. */
    void add(int column, double middle, double variance) {
        double reach = REACH * Math.sqrt(variance);
        mean.add(column, middle);
        low.add(column, middle - reach);
        high.add(column, middle + reach);
    }

    double width(int column) {
        return high.greatest(column) - low.least(column);
    }

    void halve() {
        mean.halve();
        low.halve();
        high.halve();
    }
}
