package dev.hoist.compile.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The local variables that an expression can see. A run of {@code let}s shares one table, in which each has its own
 * version, so that a look-up takes no longer after thousands of them.
 */
public final class Scope {
    /** How many of the file's declarations are above this code, and so visible to it. */
    public final int horizon;

    private final @Nullable Scope outer;
    private final Map<String, NavigableMap<Integer, LocalVariable>> table;
    private final int version;
    private final Set<String> withheld;

    private Scope(
            int horizon,
            @Nullable Scope outer,
            Map<String, NavigableMap<Integer, LocalVariable>> table,
            int version,
            Set<String> withheld) {
        this.horizon = horizon;
        this.outer = outer;
        this.table = table;
        this.version = version;
        this.withheld = withheld;
    }

    public static Scope top(int horizon) {
        return new Scope(horizon, null, new HashMap<>(), 0, Set.of());
    }

    public Scope inner() {
        return new Scope(horizon, this, new HashMap<>(), 0, Set.of());
    }

    /** The scope for the next {@code let} of a run. What is defined in it is hidden from this one. */
    public Scope next() {
        return new Scope(horizon, outer, table, version + 1, Set.of());
    }

    /** This scope, with a note of the names that {@code rec} would make visible, so that an error can suggest it. */
    public Scope withholding(Set<String> names) {
        return new Scope(horizon, outer, table, version, names);
    }

    public void define(LocalVariable variable) {
        NavigableMap<Integer, LocalVariable> versions = table.get(variable.name);
        if (versions == null) {
            versions = new TreeMap<>();
            table.put(variable.name, versions);
        }
        versions.put(version, variable);
    }

    /** Whether the name is defined in this very scope, and not only around it. */
    public boolean defines(String name) {
        NavigableMap<Integer, LocalVariable> versions = table.get(name);
        return versions != null && versions.containsKey(version);
    }

    public @Nullable LocalVariable find(String name) {
        for (Scope scope = this; scope != null; scope = scope.outer) {
            NavigableMap<Integer, LocalVariable> versions = scope.table.get(name);
            Map.Entry<Integer, LocalVariable> entry = versions == null ? null : versions.floorEntry(scope.version);
            if (entry != null) {
                return entry.getValue();
            }
        }
        return null;
    }

    public boolean withholds(String name) {
        for (Scope scope = this; scope != null; scope = scope.outer) {
            if (scope.withheld.contains(name)) {
                return true;
            }
        }
        return false;
    }

    public List<String> names() {
        List<String> names = new ArrayList<>();
        for (Scope scope = this; scope != null; scope = scope.outer) {
            names.addAll(new TreeMap<>(scope.table).keySet());
        }
        return names;
    }
}
