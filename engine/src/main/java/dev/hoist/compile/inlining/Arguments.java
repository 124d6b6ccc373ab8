package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Wording;
import java.util.List;

/** A call of a library function, with a value for each of its parameters. */
record Arguments(String function, List<Value> values, Site site, Position position) {
    Node data(int index) {
        return Typing.data(values.get(index), site, position);
    }

    String quoted() {
        return Wording.quote(function.startsWith("~") ? function.substring(1) : function);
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
