package dev.hoist.compile.graph;

import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Expr;
import dev.hoist.syntax.Pattern;
import java.util.List;

/** What an expression gives while calls are being inlined. Only a {@link Node} exists at run time. */
public sealed interface Value permits Node, Value.Function, Value.Bundle {
    /** Something that can be called. */
    sealed interface Function extends Value {}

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
            Expr body,
            Scope scope,
            List<Value> given)
            implements Function {

        public static Closure of(Declaration.Let let, Scope scope) {
            return new Closure(let.name(), let.kind(), false, let.parameters(), let.body(), scope, List.of());
        }

        public static Closure of(String name, Expr.Fun fun, Scope scope, Site site) {
            return new Closure(name, site.owner(), true, fun.parameters(), fun.body(), scope, List.of());
        }

        public Closure withGiven(List<Value> arguments) {
            return new Closure(name, kind, local, parameters, body, scope, arguments);
        }
    }

    /** A function of the library. */
    record Builtin(String name, int arity) implements Function {}

    /** A tuple with a function in it, as in {@code Array.init (3, f)}. */
    record Bundle(List<Value> items) implements Value {}
}
