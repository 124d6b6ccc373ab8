package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Value;
import dev.hoist.compile.graph.Variable;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.types.Sizes;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Expr;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Turns expressions into nodes of the graph, inlining every call and inferring types as it goes. */
public final class Inliner {
    public final Sizes sizes;
    final Memory memory;
    final Branching branching;
    final Bindings bindings;
    final Library library;
    public final Globals globals;
    private final DeclaredTypes types;
    private final Equations equations;
    private final Graph graph;

    public Inliner(
            List<Declaration> declarations, List<DistributionSignature> distributions, Graph graph, Typing typing) {
        this.graph = graph;
        sizes = new Sizes(graph, typing);
        memory = new Memory(this, graph, typing);
        branching = new Branching(this, graph, typing);
        equations = new Equations(this, graph, typing);
        types = new DeclaredTypes(declarations, this, graph, typing, sizes);
        bindings = new Bindings(graph, typing, types);
        library = new Library(this, graph, typing, distributions);
        globals = new Globals(declarations, this, graph, typing);
    }

    Node data(Expr expr, Scope scope, Site site) {
        return Typing.data(value(expr, scope, site), site, expr.position());
    }

    Value value(Expr expr, Scope scope, Site site) {
        graph.nesting.enter(expr.position());
        graph.spend(1, expr.position());
        Value value = build(expr, scope, site);
        graph.nesting.leave();
        return value;
    }

    private Value build(Expr expr, Scope scope, Site site) {
        Position at = expr.position();
        if (expr instanceof Expr.Name name) {
            return usedAt(resolve(name, scope, site), site, at);
        } else if (expr instanceof Expr.Numeral number) {
            return graph.literal(number.value(), number.whole() ? Term.number() : Term.FLOAT, site, at);
        } else if (expr instanceof Expr.Tuple tuple) {
            return tuple(values(tuple.items(), scope, site), site, at);
        } else if (expr instanceof Expr.Apply apply) {
            return application(apply, scope, site);
        } else if (expr instanceof Expr.Chain chain) {
            return chain(chain, scope, site);
        } else if (expr instanceof Expr.Block block) {
            return value(block.body(), equations.groups(block.groups(), scope, site), site);
        } else if (expr instanceof Expr.Pre pre) {
            return memory.pre(pre, scope, site);
        } else if (expr instanceof Expr.Arrow arrow) {
            return memory.arrow(arrow, scope, site);
        } else if (expr instanceof Expr.Last last) {
            return last(last, scope, site);
        } else if (expr instanceof Expr.FollowedBy fby) {
            return memory.followedBy(fby, scope, site);
        } else if (expr instanceof Expr.Truth truth) {
            return graph.literal(truth.value() ? 1 : 0, Term.BOOL, site, at);
        } else if (expr instanceof Expr.If choice) {
            Node condition = data(choice.condition(), scope, site);
            List<Node> sides = data(List.of(choice.then(), choice.otherwise()), scope, site.under("if"));
            return library.choose(condition, sides, site, at);
        } else if (expr instanceof Expr.Present present) {
            return branching.present(present, scope, site);
        } else if (expr instanceof Expr.Match match) {
            return branching.match(match, scope, site);
        } else if (expr instanceof Expr.Reset reset) {
            return data(reset.body(), scope, memory.reset(reset.condition(), at, scope, site));
        } else if (expr instanceof Expr.ArrayOf array) {
            return library.sequences.array(data(array.items(), scope, site), site, at);
        } else if (expr instanceof Expr.ListOf list) {
            return library.sequences.list(data(list.items(), scope, site), site, at);
        } else if (expr instanceof Expr.RecordOf fields) {
            return types.recordOf(fields, data(fields.items(), scope, site), site);
        } else if (expr instanceof Expr.Field field) {
            return types.field(data(field.source(), scope, site), field.field(), site);
        } else if (expr instanceof Expr.Constructor constructor) {
            return types.constructor(constructor, site);
        } else if (expr instanceof Expr.Annotated annotated) {
            return types.annotate(data(annotated.value(), scope, site), annotated.type(), scope, site);
        }
        return Value.Closure.of("fun", (Expr.Fun) expr, scope, site);
    }

    /** Gives a value that was made elsewhere the position of its use, for errors. */
    private Value usedAt(Value value, Site site, Position position) {
        return value instanceof Node node ? graph.alias(node, site, position) : value;
    }

    private List<Value> values(List<Expr> exprs, Scope scope, Site site) {
        List<Value> values = new ArrayList<>();
        for (Expr expr : exprs) {
            values.add(value(expr, scope, site));
        }
        return values;
    }

    private List<Node> data(List<Expr> exprs, Scope scope, Site site) {
        List<Node> nodes = new ArrayList<>();
        for (Expr expr : exprs) {
            nodes.add(data(expr, scope, site));
        }
        return nodes;
    }

    Value tuple(List<Value> items, Site site, Position position) {
        List<Node> nodes = new ArrayList<>();
        for (Value item : items) {
            if (!(item instanceof Node node)) {
                return new Value.Bundle(items);
            }
            nodes.add(node);
        }
        return graph.tuple(nodes, site, position);
    }

    private Value resolve(Expr.Name name, Scope scope, Site site) {
        String text = name.text();
        Variable variable = scope.find(text);
        if (variable != null) {
            variable.used = true;
            return variable.function != null ? variable.function : variable.node;
        }
        Value global = globals.find(text, scope);
        if (global != null) {
            return global;
        }
        Value.Builtin builtin = library.find(text);
        if (builtin != null && !(scope.withholds(text) && builtin.arity() == 0)) {
            return builtin.arity() == 0 ? library.call(builtin, List.of(), site, name.position()) : builtin;
        }
        // A constant or function that was pasted in from another module keeps working under its old name.
        global = Library.hasModuleOf(text) ? null : globals.find(text.substring(text.lastIndexOf('.') + 1), scope);
        if (global == null) {
            throw globals.unknown(name, scope);
        }
        return global;
    }

    private Node last(Expr.Last last, Scope scope, Site site) {
        Variable variable = scope.find(last.variable().text());
        if (!(resolve(last.variable(), scope, site) instanceof Node) || variable == null) {
            throw scope.withholds(last.variable().text())
                    ? globals.unknown(last.variable(), scope)
                    : new SourceError(
                            last.position(),
                            "'last' takes a variable or an input, not a constant or a function; remove it");
        }
        return graph.alias(memory.last(variable, last.position()), site, last.position());
    }

    private Node chain(Expr.Chain chain, Scope scope, Site site) {
        List<Expr.Name> operators = chain.operators();
        if (operators.get(0).text().equals("::")) {
            List<Node> items = data(chain.operands(), scope, site);
            Node list = items.get(operators.size());
            for (int i = operators.size() - 1; i >= 0; i--) {
                list = operate(operators.get(i), items.get(i), list, site);
            }
            return list;
        }
        Node result = data(chain.operands().get(0), scope, site);
        for (int i = 0; i < operators.size(); i++) {
            result = operate(operators.get(i), result, data(chain.operands().get(i + 1), scope, site), site);
        }
        return result;
    }

    private Node operate(Expr.Name operator, Node left, Node right, Site site) {
        Value.Builtin builtin = Objects.requireNonNull(library.find(operator.text()));
        return library.call(builtin, List.of(left, right), site, operator.position());
    }

    private Value application(Expr.Apply apply, Scope scope, Site site) {
        Value function = value(apply.function(), scope, site);
        boolean choosing =
                function instanceof Value.Builtin builtin && builtin.name().equals("ite");
        List<Value> arguments = values(apply.arguments(), scope, choosing ? site.under("ite") : site);
        return call(function, arguments, site, apply.position());
    }

    Value call(Value function, List<Value> arguments, Site site, Position position) {
        if (function instanceof Value.Builtin builtin) {
            return library.call(builtin, arguments, site, position);
        }
        if (!(function instanceof Value.Closure closure)) {
            throw site.error(
                    position,
                    "this is not a function, but arguments follow it; look for a missing operator, comma or 'and'");
        }
        List<Value> given = new ArrayList<>(closure.given());
        given.addAll(arguments);
        graph.spend(given.size(), position);
        int arity = closure.parameters().size();
        if (given.size() < arity) {
            return closure.withGiven(given);
        }
        Value result = inline(closure, given, site, position);
        if (given.size() == arity) {
            return usedAt(result, site, position);
        } else if (result instanceof Value.Function) {
            graph.nesting.enter(position);
            result = call(result, given.subList(arity, given.size()), site, position);
            graph.nesting.leave();
            return result;
        }
        throw site.error(position, Library.wrongCount(closure.name(), arity, given.size()));
    }

    private Value inline(Value.Closure closure, List<Value> arguments, Site site, Position position) {
        if (closure.local()) {
            refuseRecursion(closure, site, position);
        } else if (closure.kind() == Declaration.Kind.PROBA) {
            site.requireProba(Wording.quote(closure.name()), position);
        } else if (closure.kind() == Declaration.Kind.NODE) {
            site.requireMemory("the node " + Wording.quote(closure.name()), position);
        }
        Site inner = site.calling(closure, position);
        Scope scope = closure.scope().inner();
        for (int i = 0; i < closure.parameters().size(); i++) {
            bindings.bind(closure.parameters().get(i), arguments.get(i), scope, inner);
        }
        return value(closure.body(), scope, inner);
    }

    /** Only a local function of a {@code rec} can see itself. Other endless calls stop at the nesting limit. */
    private static void refuseRecursion(Value.Closure closure, Site site, Position position) {
        Variable self = closure.scope().find(closure.name());
        if (self == null || !(self.function instanceof Value.Closure own) || own.scope() != closure.scope()) {
            return;
        }
        for (Site.Call call = site.call(); call != null; call = call.caller()) {
            if (call.callee().scope() == closure.scope() && call.callee().name().equals(closure.name())) {
                throw new SourceError(
                        position,
                        Wording.quote(closure.name())
                                + " calls itself, and recursion is not supported; use a fold for a loop");
            }
        }
    }
}
