package dev.hoist.syntax;

/** Counts how deep a recursive walk has gone, and stops it at the {@code nesting} limit. */
public final class NestingCounter {
    private static final int SHALLOW = 20;

    private final int limit;
    private int depth;

    public NestingCounter(int limit) {
        this.limit = limit;
    }

    public void enter(Position position) {
        if (++depth > limit) {
            throw tooDeep(position);
        }
    }

    public void leave() {
        depth--;
    }

    /** Whether most of the allowance is still free. */
    public boolean isShallow() {
        return depth <= Math.min(SHALLOW, limit / 2);
    }

    public SourceError tooDeep(Position position) {
        return SourceError.limit(
                position,
                "expressions, types or calls nest too deeply here (the limit nesting is " + limit
                        + "); give the inner parts names of their own");
    }

    void restart() {
        depth = 0;
    }
}
