package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import java.util.List;

/** A call of a library function, with a value for each of its parameters. */
record Arguments(String function, List<InlinedValue> values, NodeContext site, Position position) {
    GraphNode data(int index) {
        return TypeChecker.data(values.get(index), site, position);
    }

    String quoted() {
        return Quoting.quote(function.startsWith("~") ? function.substring(1) : function);
    }

    /** An argument's place, for a message. */
    String describe(int index) {
        if (function.equals(".()")) {
            return index == 0 ? "what stands before '.( )'" : "an index";
        } else if (values.size() == 1) {
            return "the argument of " + quoted();
        } else if (!Character.isLetter(function.charAt(0))) {
            return (index == 0 ? "the left side of " : "the right side of ") + quoted();
        }
        return "argument " + (index + 1) + " of " + quoted();
    }
}
