package dev.hoist.compile.graph;

import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.SourceExpr;
import java.util.List;

/** What an expression gives while calls are being inlined. Only a {@link GraphNode} exists at run time. */
public sealed interface InlinedValue permits GraphNode, InlinedValue.Function, InlinedValue.Bundle {
    /** Something that can be called. */
    sealed interface Function extends InlinedValue {}

    /**
     * A function of the user's, with the arguments that it has been given so far.
     *
     * @param kind for a {@code fun}, that of the declaration around it
     * @param local whether it is a {@code fun}
     */
    record Closure(
            String name,
            Declaration.Kind kind,
            boolean local,
            List<Pattern> parameters,
            SourceExpr body,
            Scope scope,
            List<InlinedValue> given)
            implements Function {

        public static Closure of(Declaration.Let let, Scope scope) {
            return new Closure(let.name(), let.kind(), false, let.parameters(), let.body(), scope, List.of());
        }

        public static Closure of(String name, SourceExpr.Fun fun, Scope scope, NodeContext site) {
            return new Closure(name, site.owner(), true, fun.parameters(), fun.body(), scope, List.of());
        }

        public Closure withGiven(List<InlinedValue> arguments) {
            return new Closure(name, kind, local, parameters, body, scope, arguments);
        }
    }

    /** A function of the library. */
    record Builtin(String name, int arity) implements Function {}

    /** A tuple with a function in it, as in {@code Array.init (3, f)}. */
    record Bundle(List<InlinedValue> items) implements InlinedValue {}
}
