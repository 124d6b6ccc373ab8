package dev.hoist.step;

import java.util.HashMap;
import java.util.Map;

/**
 * For each name that a step observed floats under, how many had a probability and how many a density. A probability
 * outweighs any density, and a log weight cannot say so.
 */
public record ReadingKinds(Map<String, Counts> byName) {
    static final ReadingKinds NONE = new ReadingKinds(Map.of());

    record Counts(int points, int densities) {}

    ReadingKinds with(String name, boolean point) {
        Map<String, Counts> more = new HashMap<>(byName);
        Counts before = countsOf(name);
        more.put(name, new Counts(before.points + (point ? 1 : 0), before.densities + (point ? 0 : 1)));
        return new ReadingKinds(Map.copyOf(more));
    }

    private Counts countsOf(String name) {
        return byName.getOrDefault(name, new Counts(0, 0));
    }

    public boolean hasPoint() {
        return byName.values().stream().anyMatch(counts -> counts.points > 0);
    }

    /** Whether more readings have a probability here and a density there than the other way round. */
    public boolean outweighs(ReadingKinds other) {
        return pointsAgainst(other) > other.pointsAgainst(this);
    }

    private int pointsAgainst(ReadingKinds other) {
        int count = 0;
        for (Map.Entry<String, Counts> own : byName.entrySet()) {
            Counts others = other.countsOf(own.getKey());
            count += Math.max(
                    0, Math.min(own.getValue().points - others.points, others.densities - own.getValue().densities));
        }
        return count;
    }
}
