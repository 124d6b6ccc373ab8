package dev.hoist.compile.graph;

import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import org.jspecify.annotations.Nullable;

/**
 * Where a node stands once calls are inlined: when it runs, what restarts its memory, and what it may do.
 *
 * @param clock null for every step, or in a loop for every run of the body
 * @param inFun whether the code is the body of a {@code fun}
 * @param eager the construct around it, if any, that computes a side whether or not it is chosen
 * @param name the variable being defined
 * @param constant whether it is part of a constant
 */
public record NodeContext(
        @Nullable Clock clock,
        @Nullable Loop loop,
        @Nullable Reset reset,
        @Nullable Call call,
        Declaration.Kind owner,
        boolean inFun,
        @Nullable String eager,
        String name,
        boolean constant) {

    /** Holds when the selector gives the value. */
    public record Clock(
            GraphNode selector, int value, @Nullable Clock outer) {}

    /** A {@code reset}, by the node that clears its memory. */
    public record Reset(GraphNode clear, @Nullable Reset outer) {}

    /** A call that has been inlined. */
    public record Call(
            InlinedValue.Closure callee,
            Position position,
            @Nullable Call caller) {}

    public static NodeContext of(Declaration.Kind owner, String name) {
        return new NodeContext(null, null, null, null, owner, false, null, name, owner == Declaration.Kind.CONSTANT);
    }

    public NodeContext on(GraphNode selector, int value) {
        return new NodeContext(
                new Clock(selector, value, clock), loop, reset, call, owner, inFun, eager, name, constant);
    }

    public NodeContext inside(Loop body) {
        return new NodeContext(null, body, reset, call, owner, inFun, eager, name, constant);
    }

    public NodeContext clearedBy(GraphNode clear) {
        return new NodeContext(clock, loop, new Reset(clear, reset), call, owner, inFun, eager, name, constant);
    }

    public NodeContext calling(InlinedValue.Closure callee, Position position) {
        Call inner = new Call(callee, position, call);
        return new NodeContext(clock, loop, reset, inner, callee.kind(), callee.local(), eager, name, constant);
    }

    public NodeContext under(String construct) {
        return new NodeContext(clock, loop, reset, call, owner, inFun, construct, name, constant);
    }

    public NodeContext defining(String variable) {
        return new NodeContext(clock, loop, reset, call, owner, inFun, eager, variable, constant);
    }

    /** Whether this site runs only when the other does, and is reset whenever the other is. */
    public boolean isWithin(NodeContext other) {
        Clock ownClock = clock;
        while (ownClock != null && !same(ownClock, other.clock)) {
            ownClock = ownClock.outer;
        }
        Reset ownReset = reset;
        while (ownReset != null && !same(ownReset, other.reset)) {
            ownReset = ownReset.outer;
        }
        return same(ownClock, other.clock) && same(ownReset, other.reset);
    }

    /** Whether the two sites run at the same steps and are reset together. */
    public boolean keepsTimeWith(NodeContext other) {
        return same(clock, other.clock) && same(reset, other.reset);
    }

    private static boolean same(@Nullable Clock a, @Nullable Clock b) {
        return a == null ? b == null : b != null && a.selector == b.selector && a.value == b.value;
    }

    private static boolean same(@Nullable Reset a, @Nullable Reset b) {
        return a == null ? b == null : b != null && a.clear == b.clear;
    }

    /** How many calls and resets are around it. */
    int depth() {
        int depth = 0;
        for (Call outer = call; outer != null; outer = outer.caller) {
            depth++;
        }
        for (Reset outer = reset; outer != null; outer = outer.outer) {
            depth++;
        }
        return depth;
    }

    /** An error that also says which call led here, since the fault may lie in the arguments. */
    public SourceError error(Position position, String message) {
        Call named = call;
        while (named != null && named.callee.local()) {
            named = named.caller;
        }
        return new SourceError(
                position,
                named == null
                        ? message
                        : message + " (in the call of " + Quoting.quote(named.callee.name()) + " at line "
                                + named.position.line() + ")");
    }

    public void requireProba(String what, Position position) {
        if (owner != Declaration.Kind.PROBA) {
            throw new SourceError(position, what + " is probabilistic, " + refusal("'let proba'"));
        }
    }

    public void requireMemory(String what, Position position) {
        if (owner == Declaration.Kind.CONSTANT || owner == Declaration.Kind.FUNCTION) {
            throw new SourceError(position, what + " needs memory, " + refusal("'let node'"));
        }
    }

    private String refusal(String remedy) {
        if (owner == Declaration.Kind.CONSTANT) {
            return "so it cannot be part of a constant; move it into the model, where 'init x = ...' runs once";
        }
        String kind = owner == Declaration.Kind.NODE ? "a node" : "a plain function";
        return "so it cannot be used in " + kind + "; declare the function around it with " + remedy;
    }
}
