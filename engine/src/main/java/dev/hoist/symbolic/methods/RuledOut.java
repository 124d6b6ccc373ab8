package dev.hoist.symbolic.methods;

/** Ends the step of a particle under which the readings cannot happen. */
public final class RuledOut extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;

    public RuledOut(int line) {
        super(null, null, false, false);
        this.line = line;
    }

    public int line() {
        return line;
    }
}
