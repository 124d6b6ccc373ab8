package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The entry's inputs and outputs, as named nodes. */
public final class EntryPorts {
    private static final Set<String> MARKS = Set.of("const", "array", "lst", "eval", "value");

    public final List<GraphNode> inputs = new ArrayList<>();
    public final List<GraphNode> outputs = new ArrayList<>();
    private final Graph graph;
    private final InlinedValue.Closure entry;
    private final NodeContext site;
    private final GraphNode result;

    /** Inlines the entry on its inputs. */
    public EntryPorts(InlinedValue.Closure entry, Inliner inliner, Graph graph) {
        this.graph = graph;
        this.entry = entry;
        this.site = NodeContext.of(entry.kind(), entry.name());
        Scope scope = entry.scope().inner();
        for (Pattern parameter : entry.parameters()) {
            // The stand-in carries the pattern's annotations to the inputs' types, and nothing reads it.
            GraphNode standIn = graph.literal(0, TypeTerm.unknown(), site, parameter.position());
            for (PatternBinder.Part part : inliner.bindings.parts(parameter, standIn, scope, site)) {
                Pattern.Bind bind = part.variable();
                TypeTerm type = TypeChecker.data(part.value(), site, bind.position()).type;
                GraphNode input = graph.add(GraphNode.Kind.INPUT, List.of(), type, site, bind.position())
                        .named(bind.name());
                input.index = inputs.size();
                inputs.add(input);
                inliner.bindings.bind(bind, input, scope, site);
            }
        }
        result = inliner.data(entry.body(), scope, site);
    }

    /** Divides the result into outputs. Its type must be known by now. */
    public void nameOutputs() {
        TypeTerm type = result.type.find();
        if (type.kind == TypeTerm.Kind.RECORD) {
            Position position = written(entry.body()).position();
            for (String field : type.labels) {
                outputs.add(graph.alias(graph.project(result, outputs.size(), site, position), site, position)
                        .named(field));
            }
        } else {
            divide(result, entry.body(), true);
        }
        Set<String> taken = new HashSet<>();
        for (GraphNode output : outputs) {
            if (!output.name.isEmpty() && !taken.add(output.name)) {
                throw output.error(Quoting.quote(output.name)
                        + " is in the result twice, and outputs need different names; remove one");
            }
        }
        for (int i = 0; i < outputs.size(); i++) {
            if (outputs.get(i).name.isEmpty()) {
                String name = "out" + (i + 1);
                while (!taken.add(name)) {
                    name += "_";
                }
                outputs.get(i).name = name;
            }
        }
    }

    private void divide(GraphNode value, SourceExpr source, boolean whole) {
        SourceExpr expr = written(source);
        TypeTerm type = value.type.find();
        Position position = expr.position();
        boolean tuple = type.kind == TypeTerm.Kind.TUPLE;
        List<SourceExpr> items = items(expr);
        if (tuple && type.parts.size() == items.size()) {
            for (int i = 0; i < items.size(); i++) {
                divide(graph.project(value, i, site, position), items.get(i), false);
            }
        } else if (tuple && (type.parts.isEmpty() || (whole && !(expr instanceof SourceExpr.Name)))) {
            for (int i = 0; i < type.parts.size(); i++) {
                outputs.add(graph.alias(graph.project(value, i, site, position), site, position));
            }
        } else {
            String name = expr instanceof SourceExpr.Name variable ? variable.text() : "";
            outputs.add(graph.alias(value, site, position).named(name.substring(name.lastIndexOf('.') + 1)));
        }
    }

    /** The expression that gives the value, seen through definitions, annotations and calls of the {@link #MARKS}. */
    private static SourceExpr written(SourceExpr source) {
        SourceExpr expr = source;
        while (true) {
            if (expr instanceof SourceExpr.Block block) {
                expr = block.body();
            } else if (expr instanceof SourceExpr.Annotated annotated) {
                expr = annotated.value();
            } else if (expr instanceof SourceExpr.Reset reset) {
                expr = reset.body();
            } else if (expr instanceof SourceExpr.Apply apply
                    && apply.arguments().size() == 1
                    && MARKS.contains(callee(apply))) {
                expr = apply.arguments().get(0);
            } else {
                return expr;
            }
        }
    }

    private static List<SourceExpr> items(SourceExpr expr) {
        if (expr instanceof SourceExpr.Apply apply && callee(apply).equals("pair")) {
            return apply.arguments().size() == 1 ? items(apply.arguments().get(0)) : apply.arguments();
        }
        return expr instanceof SourceExpr.Tuple tuple ? tuple.items() : List.of();
    }

    private static String callee(SourceExpr.Apply apply) {
        return apply.function() instanceof SourceExpr.Name name ? Library.unqualified(name.text()) : "";
    }
}
