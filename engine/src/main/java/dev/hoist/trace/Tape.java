package dev.hoist.trace;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The operations and decisions of one run, with repeated ones recorded once. A tape belongs to one thread, except the
 * silent one, which holds nothing.
 */
public final class Tape {
    private static final Tape SILENT = new Tape(0, null);

    private int capacity;
    private @Nullable IntSupplier extension;
    private final @Nullable BooleanSupplier oracle;
    private final List<TapeEntry> entries = new ArrayList<>();
    private final Map<TapeEntry, Integer> indices = new HashMap<>();
    private final Map<Integer, Boolean> decisions = new HashMap<>();
    private boolean full;

    private Tape(int capacity, @Nullable BooleanSupplier oracle) {
        this.capacity = capacity;
        this.oracle = oracle;
        this.full = capacity == 0;
    }

    /** A tape that records nothing. */
    public static Tape silent() {
        return SILENT;
    }

    /** A tape that records until it is {@link #isFull full}; the run then goes on unrecorded. */
    public static Tape recording(int capacity) {
        return new Tape(capacity, null);
    }

    /** The same, but when it has that many entries it asks, once, for its final capacity. */
    public static Tape recording(int capacity, IntSupplier extension) {
        Tape tape = recording(capacity);
        tape.extension = extension;
        return tape;
    }

    /**
     * A tape on which {@code oracle} decides each new guard, whatever the numbers say, so that every path can be tried.
     */
    public static Tape exploring(int capacity, BooleanSupplier oracle) {
        return new Tape(capacity, oracle);
    }

    public boolean isFull() {
        return full;
    }

    /** Whether an oracle takes the decisions, so that the numbers mean nothing. */
    boolean isExploring() {
        return oracle != null;
    }

    /** Stops recording, since the run has done something that a kernel cannot. */
    void abandon() {
        // The silent tape is shared, and is full already.
        if (!full) {
            full = true;
        }
    }

    public List<TapeEntry> entries() {
        return entries;
    }

    /** A dynamic number that a kernel will read from this index of the row, the inputs or the parameters. */
    public Num load(Op source, int index, double value) {
        return new Num(value, this, full ? -1 : add(new TapeEntry(source, index, 0, 0, 0)));
    }

    /** The index of the entry that computes a number. */
    public int indexOf(Num number) {
        return number.isKnown() ? add(new TapeEntry(Op.CONSTANT, 0, 0, 0, number.peek())) : number.entry();
    }

    Num record(Op op, double value, Num a, Num b, Num c) {
        if (full) {
            return new Num(value, this, -1);
        }
        int first = indexOf(a);
        int second = op.arity() > 1 ? indexOf(b) : 0;
        int third = op.arity() > 2 ? indexOf(c) : 0;
        boolean reorder = (op == Op.ADD || op == Op.MULTIPLY) && first > second;
        return new Num(
                value, this, add(new TapeEntry(op, reorder ? second : first, reorder ? first : second, third, 0)));
    }

    boolean decide(Num condition, boolean isCheck) {
        if (full && oracle == null) {
            return condition.peek() != 0;
        }
        Boolean earlier = full ? null : decisions.get(condition.entry());
        if (earlier != null) {
            return earlier;
        }
        boolean taken = oracle == null ? condition.peek() != 0 : isCheck || oracle.getAsBoolean();
        decisions.put(condition.entry(), taken);
        add(new TapeEntry(Op.GUARD, condition.entry(), taken ? 1 : 0, 0, 0));
        return taken;
    }

    private int add(TapeEntry entry) {
        if (!full && entries.size() >= capacity && extension != null) {
            capacity = extension.getAsInt();
            extension = null;
        }
        if (full || entries.size() >= capacity) {
            full = true;
            return -1;
        }
        Integer earlier = entry.op().isRoutine() ? null : indices.putIfAbsent(entry, entries.size());
        if (earlier != null) {
            return earlier;
        }
        entries.add(entry);
        return entries.size() - 1;
    }
}
