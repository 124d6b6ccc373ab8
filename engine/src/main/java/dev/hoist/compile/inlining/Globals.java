package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The file's constants and functions. Nothing is checked until the entry reaches it. */
public final class Globals {
    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;
    private final Map<String, Global> byName = new LinkedHashMap<>();
    private final Deque<Global> postponed = new ArrayDeque<>();

    private static final class Global {
        final Declaration declaration;
        final Declaration.Kind kind;
        final int index;

        /** How many arguments it takes. A constant that takes some is another name for a function. */
        int arity;

        @Nullable
        Global earlier;

        @Nullable
        GraphNode node;

        Global(Declaration declaration, Declaration.Kind kind, int index) {
            this.declaration = declaration;
            this.kind = kind;
            this.index = index;
        }
    }

    Globals(List<Declaration> declarations, Inliner inliner, Graph graph, TypeChecker typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
        for (int i = 0; i < declarations.size(); i++) {
            Global global;
            if (declarations.get(i) instanceof Declaration.Let let) {
                global = new Global(let, let.kind(), i);
                global.arity = let.parameters().isEmpty()
                        ? argumentsLacking(let.body())
                        : let.parameters().size();
            } else if (declarations.get(i) instanceof Declaration.Unreadable unreadable) {
                global = new Global(unreadable, unreadable.kind(), i);
            } else {
                continue;
            }
            global.earlier = byName.remove(global.declaration.name());
            byName.put(global.declaration.name(), global);
        }
    }

    private int argumentsLacking(SourceExpr body) {
        SourceExpr head = body instanceof SourceExpr.Apply apply ? apply.function() : body;
        if (!(head instanceof SourceExpr.Name name)) {
            return 0;
        }
        Global function = byName.get(name.text());
        if (body instanceof SourceExpr.Apply apply) {
            return function == null
                    ? 0
                    : Math.max(0, function.arity - apply.arguments().size());
        }
        InlinedValue.Builtin builtin = inliner.library.find(name.text());
        return function != null ? function.arity : builtin != null ? builtin.arity() : 0;
    }

    /** The function with this name, or else the last {@code proba}. */
    public InlinedValue.Closure entry(@Nullable String name) {
        Global entry = null;
        List<String> functions = new ArrayList<>();
        for (Global global : byName.values()) {
            if (global.kind != Declaration.Kind.CONSTANT) {
                functions.add(global.declaration.name());
                boolean wanted =
                        name == null ? global.kind == Declaration.Kind.PROBA : name.equals(global.declaration.name());
                entry = wanted ? global : entry;
            }
        }
        if (entry != null) {
            return InlinedValue.Closure.of(checked(entry), Scope.top(entry.index));
        }
        for (Global global : byName.values()) {
            if (global.declaration instanceof Declaration.Unreadable unreadable) {
                throw unreadable.error();
            }
        }
        String declare = "declare one, as in 'let proba model y = ...'";
        String advice = functions.isEmpty() ? declare : "choose from " + Quoting.list(functions);
        throw new SourceError(
                new Position(1, 1),
                name == null
                        ? "the file has no 'proba' to run; " + declare
                                + (functions.isEmpty() ? "" : ", or name an entry")
                        : "the entry " + Quoting.quote(name) + " is not a function in this file; "
                                + Quoting.suggest(name, functions, advice));
    }

    /** The declaration with this name, if the scope can see one. */
    @Nullable
    InlinedValue find(String name, Scope scope) {
        Global global = byName.get(name);
        if (global == null || (global.index >= scope.horizon && global.earlier == null)) {
            return null;
        }
        Declaration.Let let = checked(global);
        if (let.kind() != Declaration.Kind.CONSTANT) {
            return InlinedValue.Closure.of(let, Scope.top(global.index));
        }
        NodeContext site = NodeContext.of(Declaration.Kind.CONSTANT, name);
        if (global.arity > 0) {
            return inliner.value(let.body(), Scope.top(global.index), site);
        }
        if (global.node == null) {
            global.node = graph.add(GraphNode.Kind.PARAMETER, List.of(), TypeTerm.unknown(), site, let.position())
                    .named(name);
            // Building it now reports a type error where the constant is used. Deep in a chain of constants it is put
            // off instead, so that the stack does not overflow.
            if (graph.nesting.isShallow()) {
                build(global);
            } else {
                postponed.add(global);
            }
        }
        return global.node;
    }

    public void buildPostponed() {
        while (!postponed.isEmpty()) {
            build(postponed.remove());
        }
    }

    private void build(Global global) {
        GraphNode node = Objects.requireNonNull(global.node);
        typing.define(node, inliner.data(checked(global).body(), Scope.top(global.index), node.site));
    }

    /** The constants that have been reached, in the order of the file. */
    public List<GraphNode> constants() {
        List<GraphNode> constants = new ArrayList<>();
        for (Global global : byName.values()) {
            if (global.node != null) {
                constants.add(global.node);
            }
        }
        return constants;
    }

    private static Declaration.Let checked(Global global) {
        Declaration declaration = global.declaration;
        for (Global each = global; each != null; each = each.earlier) {
            if (each.declaration instanceof Declaration.Unreadable unreadable) {
                throw unreadable.error();
            }
        }
        if (global.earlier != null) {
            throw new SourceError(
                    declaration.position(),
                    Quoting.quote(declaration.name()) + " is already declared at line "
                            + global.earlier.declaration.position().line() + "; remove one, or rename it");
        }
        return (Declaration.Let) declaration;
    }

    /** Says why the name means nothing in this scope. */
    SourceError unknown(SourceExpr.Name name, Scope scope) {
        String text = name.text();
        String bare = text.substring(text.lastIndexOf('.') + 1);
        Global global = byName.get(text);
        String reason;
        if (scope.withholds(text)) {
            reason =
                    " is defined by these same equations, which cannot see each other without 'rec'; write 'where rec' or 'let rec'";
        } else if (global != null && global.index == scope.horizon) {
            reason = " is used in its own definition, and recursion is not supported;"
                    + " use 'pre' for an earlier step, or a fold for a loop";
        } else if (global != null) {
            reason = " is declared further down, at line "
                    + global.declaration.position().line() + "; move it above its first use";
        } else if (bare.equals("infer") || bare.startsWith("infer_")) {
            reason = " is not supported inside a model, because a session is the inference; call the 'proba' itself";
        } else if (text.equals("_")) {
            reason = " discards a value, so it cannot be read; give the value a name";
        } else {
            List<String> known = scope.names();
            known.addAll(byName.keySet());
            known.addAll(inliner.library.names());
            String advice = bare.equals(text)
                    ? "define it, or add it to the model's inputs"
                    : "a model is one file, so define it here";
            reason = " is not defined; " + Quoting.suggest(text, known, advice);
        }
        return new SourceError(name.position(), Quoting.quote(text) + reason);
    }
}
