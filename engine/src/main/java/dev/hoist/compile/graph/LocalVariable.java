package dev.hoist.compile.graph;

import org.jspecify.annotations.Nullable;

/** A local name. */
public final class LocalVariable {
    public final String name;

    /** Its value, if that is data. For a variable of an equation, a placeholder that the equation fills. */
    public final GraphNode node;

    /** The variable that {@code last} reads: this one, or the shared variable if this is one branch's copy of it. */
    public final LocalVariable whole;

    /** Its value, if that is a function or holds one. */
    public @Nullable InlinedValue function;

    /** The value of {@code last}, once something has needed it. */
    public @Nullable GraphNode last;

    public boolean used;

    public LocalVariable(GraphNode node) {
        this.name = node.name;
        this.node = node;
        this.whole = this;
    }

    public LocalVariable(GraphNode node, LocalVariable shared) {
        this.name = shared.name;
        this.node = node;
        this.whole = shared.whole;
    }

    public void defineAsFunction(InlinedValue value) {
        function = value;
        node.becomeLiteral(0);
    }
}
