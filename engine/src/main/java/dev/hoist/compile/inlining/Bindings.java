package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.graph.Variable;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.Wording;
import java.util.ArrayList;
import java.util.List;

/** Takes values apart by patterns. */
final class Bindings {
    private final Graph graph;
    private final Typing typing;
    private final DeclaredTypes types;

    Bindings(Graph graph, Typing typing, DeclaredTypes types) {
        this.graph = graph;
        this.typing = typing;
        this.types = types;
    }

    /** A variable of a pattern, and its share of the value. */
    record Part(Pattern.Bind variable, Value value) {}

    /** Defines the pattern's variables in the scope. */
    void bind(Pattern pattern, Value value, Scope scope, Site site) {
        for (Part part : parts(pattern, value, scope, site)) {
            Pattern.Bind bind = part.variable;
            if (scope.defines(bind.name())) {
                throw new SourceError(
                        bind.position(), Wording.quote(bind.name()) + " names two parameters; rename one");
            }
            Variable variable;
            if (part.value instanceof Node node) {
                variable = new Variable(graph.alias(node, site, bind.position()).named(bind.name()));
            } else {
                variable = new Variable(graph.placeholder(bind.name(), Term.UNIT, site, bind.position()));
                variable.defineAsFunction(part.value);
            }
            scope.define(variable);
        }
    }

    List<Part> parts(Pattern pattern, Value value, Scope scope, Site site) {
        List<Part> parts = new ArrayList<>();
        split(pattern, value, scope, site, parts);
        return parts;
    }

    private void split(Pattern pattern, Value value, Scope scope, Site site, List<Part> parts) {
        Position position = pattern.position();
        graph.nesting.enter(position);
        graph.spend(1, position);
        if (pattern instanceof Pattern.Bind bind) {
            parts.add(new Part(bind, value));
        } else if (pattern instanceof Pattern.Tuple tuple) {
            int count = tuple.items().size();
            String need = count == 0
                    ? "only an action such as 'observe' can stand for '()'"
                    : "the pattern at line " + position.line() + " needs a tuple of " + count;
            List<Value> items = typing.items(value, count, need, site, position);
            for (int i = 0; i < count; i++) {
                split(tuple.items().get(i), items.get(i), scope, site, parts);
            }
        } else if (pattern instanceof Pattern.Fields fields) {
            Node source = Typing.data(value, site, position);
            for (int i = 0; i < fields.items().size(); i++) {
                split(fields.items().get(i), types.field(source, fields.fields().get(i), site), scope, site, parts);
            }
        } else if (pattern instanceof Pattern.Annotated annotated) {
            Node checked = types.annotate(Typing.data(value, site, position), annotated.type(), scope, site);
            split(annotated.pattern(), checked, scope, site, parts);
        }
        graph.nesting.leave();
    }
}
