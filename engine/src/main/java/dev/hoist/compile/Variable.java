package dev.hoist.compile;

import org.jspecify.annotations.Nullable;

/** A local name. */
final class Variable {
    final String name;

    /** Its value, if that is data. For a variable of an equation, a placeholder that the equation fills. */
    final Node node;

    /** The variable that holds its past: itself, or for one branch's share of a variable, the whole. */
    final Variable whole;

    /** Its value, if that is a function or holds one. */
    @Nullable
    Value function;

    /** The value of {@code last}, once something has needed it. */
    @Nullable
    Node last;

    boolean used;

    Variable(Node node) {
        this.name = node.name;
        this.node = node;
        this.whole = this;
    }

    Variable(Node node, Variable shared) {
        this.name = shared.name;
        this.node = node;
        this.whole = shared.whole;
    }

    void defineAsFunction(Value value) {
        function = value;
        node.becomeLiteral(0);
    }
}
