package dev.hoist.compile.graph;

import org.jspecify.annotations.Nullable;

/** A local name. */
public final class Variable {
    public final String name;

    /** Its value, if that is data. For a variable of an equation, a placeholder that the equation fills. */
    public final Node node;

    /** The variable that holds its past: itself, or for one branch's share of a variable, the whole. */
    public final Variable whole;

    /** Its value, if that is a function or holds one. */
    public @Nullable Value function;

    /** The value of {@code last}, once something has needed it. */
    public @Nullable Node last;

    public boolean used;

    public Variable(Node node) {
        this.name = node.name;
        this.node = node;
        this.whole = this;
    }

    public Variable(Node node, Variable shared) {
        this.name = shared.name;
        this.node = node;
        this.whole = shared.whole;
    }

    public void defineAsFunction(Value value) {
        function = value;
        node.becomeLiteral(0);
    }
}
