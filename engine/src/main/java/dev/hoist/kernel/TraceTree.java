package dev.hoist.kernel;

import dev.hoist.trace.Op;
import dev.hoist.trace.TapeEntry;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The recorded steps from one shape. The interpreter is deterministic, so two traces are the same up to the first guard
 * on which they differ, and together they form a tree.
 */
final class TraceTree {
    /**
     * The end of a trace: its outcome, and the entries that hold its results. It is <em>plain</em> if it draws nothing
     * and reports only means and covariances, so that {@link InPlaceStepper} can run it.
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Leaf(int outcome, boolean plain, int logWeight, int[] row, int[] summary) {}

    /** A stretch of entries that ends in a leaf, or else in a guard for which both sides are known. */
    static final class Branch {
        /** The index on the tape of the first entry. */
        final int start;

        List<TapeEntry> entries;

        @Nullable
        Leaf leaf;
        /** Each starts with the guard, as taken on its side. */
        List<Branch> sides = List.of();

        boolean hasPlainLeaf() {
            return leaf != null
                    ? leaf.plain
                    : sides.get(0).hasPlainLeaf() || sides.get(1).hasPlainLeaf();
        }

        Branch(int start, List<TapeEntry> entries, @Nullable Leaf leaf) {
            this.start = start;
            this.entries = List.copyOf(entries);
            this.leaf = leaf;
        }
    }

    private @Nullable Branch root;
    private int traces;
    private int entries;

    Branch root() {
        return Objects.requireNonNull(root, "nothing has been recorded");
    }

    int traces() {
        return traces;
    }

    int entries() {
        return entries;
    }

    /** Adds a trace, unless the tree would then have more entries than the capacity. */
    boolean add(List<TapeEntry> trace, Leaf leaf, int capacity) {
        if (root == null && trace.size() > capacity) {
            return false;
        }
        if (root == null) {
            root = new Branch(0, trace, leaf);
            return grown(trace.size());
        }
        Branch branch = root;
        while (true) {
            int same = 0;
            while (same < branch.entries.size() && branch.entries.get(same).equals(trace.get(branch.start + same))) {
                same++;
            }
            int at = branch.start + same;
            if (same < branch.entries.size()) {
                if (entries + trace.size() - at > capacity) {
                    return false;
                }
                fork(branch, same, new Branch(at, trace.subList(at, trace.size()), leaf));
                return grown(trace.size() - at);
            }
            if (branch.leaf != null) {
                return true;
            }
            branch = branch.sides.get(branch.sides.get(0).entries.get(0).equals(trace.get(at)) ? 0 : 1);
        }
    }

    private static void fork(Branch branch, int same, Branch other) {
        TapeEntry mine = branch.entries.get(same);
        TapeEntry theirs = other.entries.get(0);
        if (mine.op() != Op.GUARD || theirs.op() != Op.GUARD || mine.a() != theirs.a()) {
            throw new IllegalStateException("two traces part without a guard: " + mine + " and " + theirs);
        }
        Branch rest = new Branch(other.start, branch.entries.subList(same, branch.entries.size()), branch.leaf);
        rest.sides = branch.sides;
        branch.entries = List.copyOf(branch.entries.subList(0, same));
        branch.leaf = null;
        branch.sides = List.of(rest, other);
    }

    private boolean grown(int added) {
        traces++;
        entries += added;
        return true;
    }
}
