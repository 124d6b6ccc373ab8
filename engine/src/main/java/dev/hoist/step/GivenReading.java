package dev.hoist.step;

/** A simulation was given a number that the model observes. The caller makes it missing and steps again. */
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
