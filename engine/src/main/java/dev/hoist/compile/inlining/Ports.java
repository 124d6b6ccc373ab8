package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Expr;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Wording;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The entry's inputs and outputs, as named nodes. */
public final class Ports {
    private static final Set<String> MARKS = Set.of("const", "array", "lst", "eval", "value");

    public final List<Node> inputs = new ArrayList<>();
    public final List<Node> outputs = new ArrayList<>();
    private final Graph graph;
    private final Value.Closure entry;
    private final Site site;
    private final Node result;

    /** Inlines the entry on its inputs. */
    public Ports(Value.Closure entry, Inliner inliner, Graph graph) {
        this.graph = graph;
        this.entry = entry;
        this.site = Site.of(entry.kind(), entry.name());
        Scope scope = entry.scope().inner();
        for (Pattern parameter : entry.parameters()) {
            // The stand-in carries the pattern's annotations to the inputs' types, and nothing reads it.
            Node standIn = graph.literal(0, Term.unknown(), site, parameter.position());
            for (Bindings.Part part : inliner.bindings.parts(parameter, standIn, scope, site)) {
                Pattern.Bind bind = part.variable();
                Term type = Typing.data(part.value(), site, bind.position()).type;
                Node input = graph.add(Node.Kind.INPUT, List.of(), type, site, bind.position())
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
        Term type = result.type.find();
        if (type.kind == Term.Kind.RECORD) {
            Position position = written(entry.body()).position();
            for (String field : type.labels) {
                outputs.add(graph.alias(graph.project(result, outputs.size(), site, position), site, position)
                        .named(field));
            }
        } else {
            divide(result, entry.body(), true);
        }
        Set<String> taken = new HashSet<>();
        for (Node output : outputs) {
            if (!output.name.isEmpty() && !taken.add(output.name)) {
                throw output.error(Wording.quote(output.name)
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

    private void divide(Node value, Expr source, boolean whole) {
        Expr expr = written(source);
        Term type = value.type.find();
        Position position = expr.position();
        boolean tuple = type.kind == Term.Kind.TUPLE;
        List<Expr> items = items(expr);
        if (tuple && type.parts.size() == items.size()) {
            for (int i = 0; i < items.size(); i++) {
                divide(graph.project(value, i, site, position), items.get(i), false);
            }
        } else if (tuple && (type.parts.isEmpty() || (whole && !(expr instanceof Expr.Name)))) {
            for (int i = 0; i < type.parts.size(); i++) {
                outputs.add(graph.alias(graph.project(value, i, site, position), site, position));
            }
        } else {
            String name = expr instanceof Expr.Name variable ? variable.text() : "";
            outputs.add(graph.alias(value, site, position).named(name.substring(name.lastIndexOf('.') + 1)));
        }
    }

    /** The expression that gives the value, seen through definitions, annotations and marks. */
    private static Expr written(Expr source) {
        Expr expr = source;
        while (true) {
            if (expr instanceof Expr.Block block) {
                expr = block.body();
            } else if (expr instanceof Expr.Annotated annotated) {
                expr = annotated.value();
            } else if (expr instanceof Expr.Reset reset) {
                expr = reset.body();
            } else if (expr instanceof Expr.Apply apply
                    && apply.arguments().size() == 1
                    && MARKS.contains(callee(apply))) {
                expr = apply.arguments().get(0);
            } else {
                return expr;
            }
        }
    }

    private static List<Expr> items(Expr expr) {
        if (expr instanceof Expr.Apply apply && callee(apply).equals("pair")) {
            return apply.arguments().size() == 1 ? items(apply.arguments().get(0)) : apply.arguments();
        }
        return expr instanceof Expr.Tuple tuple ? tuple.items() : List.of();
    }

    private static String callee(Expr.Apply apply) {
        return apply.function() instanceof Expr.Name name ? Library.unqualified(name.text()) : "";
    }
}
