package dev.hoist.step;

/**
 * Thrown when a simulation is given an input that the model observes. A simulation must draw that input, so the caller
 * marks it as missing and steps again.
 */
public final class GivenReading extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int place;

    GivenReading(int place) {
        super("input " + place + " is observed", null, false, false);
        this.place = place;
    }

    /** Its index in the tick's array. */
    public int place() {
        return place;
    }
}
