package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.LocalVariable;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;

/** Takes values apart by patterns. */
final class PatternBinder {
    private final Graph graph;
    private final TypeChecker typing;
    private final DeclaredTypes types;

    PatternBinder(Graph graph, TypeChecker typing, DeclaredTypes types) {
        this.graph = graph;
        this.typing = typing;
        this.types = types;
    }

    /** A variable of a pattern, and its share of the value. */
    record Part(Pattern.Bind variable, InlinedValue value) {}

    /** Defines the pattern's variables in the scope. */
    void bind(Pattern pattern, InlinedValue value, Scope scope, NodeContext site) {
        for (Part part : parts(pattern, value, scope, site)) {
            Pattern.Bind bind = part.variable;
            if (scope.defines(bind.name())) {
                throw new SourceError(
                        bind.position(), Quoting.quote(bind.name()) + " names two parameters; rename one");
            }
            LocalVariable variable;
            if (part.value instanceof GraphNode node) {
                variable = new LocalVariable(
                        graph.alias(node, site, bind.position()).named(bind.name()));
            } else {
                variable = new LocalVariable(graph.placeholder(bind.name(), TypeTerm.UNIT, site, bind.position()));
                variable.defineAsFunction(part.value);
            }
            scope.define(variable);
        }
    }

    List<Part> parts(Pattern pattern, InlinedValue value, Scope scope, NodeContext site) {
        List<Part> parts = new ArrayList<>();
        split(pattern, value, scope, site, parts);
        return parts;
    }

    private void split(Pattern pattern, InlinedValue value, Scope scope, NodeContext site, List<Part> parts) {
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
            List<InlinedValue> items = typing.items(value, count, need, site, position);
            for (int i = 0; i < count; i++) {
                split(tuple.items().get(i), items.get(i), scope, site, parts);
            }
        } else if (pattern instanceof Pattern.Fields fields) {
            GraphNode source = TypeChecker.data(value, site, position);
            for (int i = 0; i < fields.items().size(); i++) {
                split(fields.items().get(i), types.field(source, fields.fields().get(i), site), scope, site, parts);
            }
        } else if (pattern instanceof Pattern.Annotated annotated) {
            GraphNode checked = types.annotate(TypeChecker.data(value, site, position), annotated.type(), scope, site);
            split(annotated.pattern(), checked, scope, site, parts);
        }
        graph.nesting.leave();
    }
}
