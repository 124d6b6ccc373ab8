package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.LocalVariable;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.types.SizeEvaluator;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Turns expressions into nodes of the graph, inlining every call and inferring types as it goes. */
public final class Inliner {
    public final SizeEvaluator sizes;
    final MemoryBuilder memory;
    final BranchBuilder branching;
    final PatternBinder bindings;
    final Library library;
    public final Globals globals;
    private final DeclaredTypes types;
    private final EquationBuilder equations;
    private final Graph graph;

    public Inliner(
            List<Declaration> declarations,
            List<DistributionSignature> distributions,
            Graph graph,
            TypeChecker typing) {
        this.graph = graph;
        sizes = new SizeEvaluator(graph, typing);
        memory = new MemoryBuilder(this, graph, typing);
        branching = new BranchBuilder(this, graph, typing);
        equations = new EquationBuilder(this, graph, typing);
        types = new DeclaredTypes(declarations, this, graph, typing, sizes);
        bindings = new PatternBinder(graph, typing, types);
        library = new Library(this, graph, typing, distributions);
        globals = new Globals(declarations, this, graph, typing);
    }

    GraphNode data(SourceExpr expr, Scope scope, NodeContext site) {
        return TypeChecker.data(value(expr, scope, site), site, expr.position());
    }

    InlinedValue value(SourceExpr expr, Scope scope, NodeContext site) {
        graph.nesting.enter(expr.position());
        graph.spend(1, expr.position());
        InlinedValue value = build(expr, scope, site);
        graph.nesting.leave();
        return value;
    }

    private InlinedValue build(SourceExpr expr, Scope scope, NodeContext site) {
        Position at = expr.position();
        if (expr instanceof SourceExpr.Name name) {
            return usedAt(resolve(name, scope, site), site, at);
        } else if (expr instanceof SourceExpr.Numeral number) {
            return graph.literal(number.value(), number.whole() ? TypeTerm.number() : TypeTerm.FLOAT, site, at);
        } else if (expr instanceof SourceExpr.Tuple tuple) {
            return tuple(values(tuple.items(), scope, site), site, at);
        } else if (expr instanceof SourceExpr.Apply apply) {
            return application(apply, scope, site);
        } else if (expr instanceof SourceExpr.Chain chain) {
            return chain(chain, scope, site);
        } else if (expr instanceof SourceExpr.Block block) {
            return value(block.body(), equations.groups(block.groups(), scope, site), site);
        } else if (expr instanceof SourceExpr.Pre pre) {
            return memory.pre(pre, scope, site);
        } else if (expr instanceof SourceExpr.Arrow arrow) {
            return memory.arrow(arrow, scope, site);
        } else if (expr instanceof SourceExpr.Last last) {
            return last(last, scope, site);
        } else if (expr instanceof SourceExpr.FollowedBy fby) {
            return memory.followedBy(fby, scope, site);
        } else if (expr instanceof SourceExpr.Truth truth) {
            return graph.literal(truth.value() ? 1 : 0, TypeTerm.BOOL, site, at);
        } else if (expr instanceof SourceExpr.If choice) {
            GraphNode condition = data(choice.condition(), scope, site);
            List<GraphNode> sides = data(List.of(choice.then(), choice.otherwise()), scope, site.under("if"));
            return library.choose(condition, sides, site, at);
        } else if (expr instanceof SourceExpr.Present present) {
            return branching.present(present, scope, site);
        } else if (expr instanceof SourceExpr.Match match) {
            return branching.match(match, scope, site);
        } else if (expr instanceof SourceExpr.Reset reset) {
            return data(reset.body(), scope, memory.reset(reset.condition(), at, scope, site));
        } else if (expr instanceof SourceExpr.ArrayOf array) {
            return library.sequences.array(data(array.items(), scope, site), site, at);
        } else if (expr instanceof SourceExpr.ListOf list) {
            return library.sequences.list(data(list.items(), scope, site), site, at);
        } else if (expr instanceof SourceExpr.RecordOf fields) {
            return types.recordOf(fields, data(fields.items(), scope, site), site);
        } else if (expr instanceof SourceExpr.Field field) {
            return types.field(data(field.source(), scope, site), field.field(), site);
        } else if (expr instanceof SourceExpr.Constructor constructor) {
            return types.constructor(constructor, site);
        } else if (expr instanceof SourceExpr.Annotated annotated) {
            return types.annotate(data(annotated.value(), scope, site), annotated.type(), scope, site);
        }
        return InlinedValue.Closure.of("fun", (SourceExpr.Fun) expr, scope, site);
    }

    /** Gives a value that was made elsewhere the position of its use, for errors. */
    private InlinedValue usedAt(InlinedValue value, NodeContext site, Position position) {
        return value instanceof GraphNode node ? graph.alias(node, site, position) : value;
    }

    private List<InlinedValue> values(List<SourceExpr> exprs, Scope scope, NodeContext site) {
        List<InlinedValue> values = new ArrayList<>();
        for (SourceExpr expr : exprs) {
            values.add(value(expr, scope, site));
        }
        return values;
    }

    private List<GraphNode> data(List<SourceExpr> exprs, Scope scope, NodeContext site) {
        List<GraphNode> nodes = new ArrayList<>();
        for (SourceExpr expr : exprs) {
            nodes.add(data(expr, scope, site));
        }
        return nodes;
    }

    InlinedValue tuple(List<InlinedValue> items, NodeContext site, Position position) {
        List<GraphNode> nodes = new ArrayList<>();
        for (InlinedValue item : items) {
            if (!(item instanceof GraphNode node)) {
                return new InlinedValue.Bundle(items);
            }
            nodes.add(node);
        }
        return graph.tuple(nodes, site, position);
    }

    private InlinedValue resolve(SourceExpr.Name name, Scope scope, NodeContext site) {
        String text = name.text();
        LocalVariable variable = scope.find(text);
        if (variable != null) {
            variable.used = true;
            return variable.function != null ? variable.function : variable.node;
        }
        InlinedValue global = globals.find(text, scope);
        if (global != null) {
            return global;
        }
        InlinedValue.Builtin builtin = library.find(text);
        if (builtin != null && !(scope.withholds(text) && builtin.arity() == 0)) {
            return builtin.arity() == 0 ? library.call(builtin, List.of(), site, name.position()) : builtin;
        }
        // A declaration copied into this file from another module is still found under its qualified name.
        global = Library.hasModuleOf(text) ? null : globals.find(text.substring(text.lastIndexOf('.') + 1), scope);
        if (global == null) {
            throw globals.unknown(name, scope);
        }
        return global;
    }

    private GraphNode last(SourceExpr.Last last, Scope scope, NodeContext site) {
        LocalVariable variable = scope.find(last.variable().text());
        if (!(resolve(last.variable(), scope, site) instanceof GraphNode) || variable == null) {
            throw scope.withholds(last.variable().text())
                    ? globals.unknown(last.variable(), scope)
                    : new SourceError(
                            last.position(),
                            "'last' takes a variable or an input, not a constant or a function; remove it");
        }
        return graph.alias(memory.last(variable, last.position()), site, last.position());
    }

    private GraphNode chain(SourceExpr.Chain chain, Scope scope, NodeContext site) {
        List<SourceExpr.Name> operators = chain.operators();
        if (operators.get(0).text().equals("::")) {
            List<GraphNode> items = data(chain.operands(), scope, site);
            GraphNode list = items.get(operators.size());
            for (int i = operators.size() - 1; i >= 0; i--) {
                list = operate(operators.get(i), items.get(i), list, site);
            }
            return list;
        }
        GraphNode result = data(chain.operands().get(0), scope, site);
        for (int i = 0; i < operators.size(); i++) {
            result = operate(operators.get(i), result, data(chain.operands().get(i + 1), scope, site), site);
        }
        return result;
    }

    private GraphNode operate(SourceExpr.Name operator, GraphNode left, GraphNode right, NodeContext site) {
        InlinedValue.Builtin builtin = Objects.requireNonNull(library.find(operator.text()));
        return library.call(builtin, List.of(left, right), site, operator.position());
    }

    private InlinedValue application(SourceExpr.Apply apply, Scope scope, NodeContext site) {
        InlinedValue function = value(apply.function(), scope, site);
        boolean choosing = function instanceof InlinedValue.Builtin builtin
                && builtin.name().equals("ite");
        List<InlinedValue> arguments = values(apply.arguments(), scope, choosing ? site.under("ite") : site);
        return call(function, arguments, site, apply.position());
    }

    InlinedValue call(InlinedValue function, List<InlinedValue> arguments, NodeContext site, Position position) {
        if (function instanceof InlinedValue.Builtin builtin) {
            return library.call(builtin, arguments, site, position);
        }
        if (!(function instanceof InlinedValue.Closure closure)) {
            throw site.error(
                    position,
                    "this is not a function, but arguments follow it; look for a missing operator, comma or 'and'");
        }
        List<InlinedValue> given = new ArrayList<>(closure.given());
        given.addAll(arguments);
        graph.spend(given.size(), position);
        int arity = closure.parameters().size();
        if (given.size() < arity) {
            return closure.withGiven(given);
        }
        InlinedValue result = inline(closure, given, site, position);
        if (given.size() == arity) {
            return usedAt(result, site, position);
        } else if (result instanceof InlinedValue.Function) {
            graph.nesting.enter(position);
            result = call(result, given.subList(arity, given.size()), site, position);
            graph.nesting.leave();
            return result;
        }
        throw site.error(position, Library.wrongCount(closure.name(), arity, given.size()));
    }

    private InlinedValue inline(
            InlinedValue.Closure closure, List<InlinedValue> arguments, NodeContext site, Position position) {
        if (closure.local()) {
            refuseRecursion(closure, site, position);
        } else if (closure.kind() == Declaration.Kind.PROBA) {
            site.requireProba(Quoting.quote(closure.name()), position);
        } else if (closure.kind() == Declaration.Kind.NODE) {
            site.requireMemory("the node " + Quoting.quote(closure.name()), position);
        }
        NodeContext inner = site.calling(closure, position);
        Scope scope = closure.scope().inner();
        for (int i = 0; i < closure.parameters().size(); i++) {
            bindings.bind(closure.parameters().get(i), arguments.get(i), scope, inner);
        }
        return value(closure.body(), scope, inner);
    }

    /** Only a local function of a {@code rec} can see itself. Other endless calls stop at the nesting limit. */
    private static void refuseRecursion(InlinedValue.Closure closure, NodeContext site, Position position) {
        LocalVariable self = closure.scope().find(closure.name());
        if (self == null || !(self.function instanceof InlinedValue.Closure own) || own.scope() != closure.scope()) {
            return;
        }
        for (NodeContext.Call call = site.call(); call != null; call = call.caller()) {
            if (call.callee().scope() == closure.scope() && call.callee().name().equals(closure.name())) {
                throw new SourceError(
                        position,
                        Quoting.quote(closure.name())
                                + " calls itself, and recursion is not supported; use a fold for a loop");
            }
        }
    }
}
