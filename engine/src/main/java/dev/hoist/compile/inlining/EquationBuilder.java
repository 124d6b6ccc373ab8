package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.LocalVariable;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Equation;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Patterns;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Builds the equations of {@code let} and {@code where}. Each variable starts as a placeholder, so order is free. */
final class EquationBuilder {
    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;

    EquationBuilder(Inliner inliner, Graph graph, TypeChecker typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
    }

    /** The variables that some equations define, and whether the equations can see them. */
    private record Targets(Map<String, LocalVariable> variables, boolean recursive) {
        LocalVariable get(String name) {
            return Objects.requireNonNull(variables.get(name));
        }
    }

    /** Builds the groups, and gives the scope of what follows them. */
    Scope groups(List<Equation.Group> groups, Scope outer, NodeContext site) {
        Scope scope = outer.inner();
        for (Equation.Group group : groups) {
            scope = group(group, scope, site);
        }
        return scope;
    }

    private Scope group(Equation.Group group, Scope before, NodeContext site) {
        Definitions definitions = new Definitions(group.equations(), graph);
        Scope after = before.next();
        Targets targets = new Targets(new HashMap<>(), group.recursive());
        for (Pattern.Bind bind : definitions.variables.values()) {
            LocalVariable variable =
                    new LocalVariable(graph.placeholder(bind.name(), TypeTerm.unknown(), site, bind.position()));
            if (definitions.initialised.containsKey(bind.name())) {
                variable.last = graph.placeholder("last " + bind.name(), variable.node.type, site, bind.position());
                if (!definitions.defined.containsKey(bind.name())) {
                    variable.node.operands = List.of(variable.last);
                }
            }
            targets.variables.put(bind.name(), variable);
            after.define(variable);
        }
        Scope scope = group.recursive() ? after : before.withholding(definitions.variables.keySet());
        List<Equation> others = new ArrayList<>();
        for (Equation equation : group.equations()) {
            if (equation instanceof Equation.Define define
                    && define.pattern() instanceof Pattern.Bind bind
                    && define.value() instanceof SourceExpr.Fun fun) {
                defineFunction(targets.get(bind.name()), InlinedValue.Closure.of(bind.name(), fun, scope, site), bind);
            } else {
                others.add(equation);
            }
        }
        equations(others, targets, scope, site);
        return after;
    }

    private void equations(List<Equation> equations, Targets targets, Scope scope, NodeContext site) {
        for (Equation equation : equations) {
            if (equation instanceof Equation.Define define) {
                define(define.pattern(), define.value(), targets, scope, site);
            } else if (equation instanceof Equation.Init init) {
                inliner.memory.init(init, targets.get(init.variable().name()), scope, site);
            } else if (equation instanceof Equation.Present present) {
                BranchBuilder.Choice choice = inliner.branching.conditions(present.conditions(), scope, site);
                branches(choice, present.branches(), targets, present.position());
            } else if (equation instanceof Equation.Match match) {
                BranchBuilder.Choice choice = inliner.branching.cases(match.subject(), match.cases(), scope, site);
                branches(choice, match.branches(), targets, match.position());
            } else if (equation instanceof Equation.Reset reset) {
                graph.nesting.enter(reset.position());
                equations(
                        reset.body(),
                        targets,
                        scope,
                        inliner.memory.reset(reset.condition(), reset.position(), scope, site));
                graph.nesting.leave();
            }
        }
    }

    private void define(Pattern pattern, SourceExpr expr, Targets targets, Scope scope, NodeContext site) {
        if (pattern instanceof Pattern.Tuple names
                && expr instanceof SourceExpr.Tuple values
                && names.items().size() == values.items().size()) {
            // Item by item, so that each sample is named after its own variable.
            graph.nesting.enter(pattern.position());
            graph.spend(1 + names.items().size(), pattern.position());
            for (int i = 0; i < names.items().size(); i++) {
                define(names.items().get(i), values.items().get(i), targets, scope, site);
            }
            graph.nesting.leave();
            return;
        }
        List<Pattern.Bind> binds = Patterns.variables(pattern);
        InlinedValue value = inliner.value(
                expr, scope, binds.isEmpty() ? site : site.defining(binds.get(0).name()));
        for (PatternBinder.Part part : inliner.bindings.parts(pattern, value, scope, site)) {
            LocalVariable variable = targets.get(part.variable().name());
            if (part.value() instanceof GraphNode node) {
                typing.define(variable.node, node);
            } else if (variable.used || variable.whole != variable) {
                TypeChecker.data(part.value(), site, expr.position());
            } else {
                defineFunction(variable, part.value(), part.variable());
            }
        }
    }

    private static void defineFunction(LocalVariable variable, InlinedValue function, Pattern.Bind bind) {
        if (variable.last != null) {
            throw new SourceError(
                    bind.position(), Quoting.quote(bind.name()) + " is a function, so it cannot have an 'init'");
        }
        variable.defineAsFunction(function);
    }

    /**
     * Each branch has its own copy of every shared variable: the branch's definition, or else the variable's last
     * value.
     */
    private void branches(
            BranchBuilder.Choice choice, List<List<Equation>> bodies, Targets targets, Position position) {
        graph.nesting.enter(position);
        Map<String, Pattern.Bind> shared = Definitions.shared(bodies, graph);
        List<Targets> shares = new ArrayList<>();
        for (int i = 0; i < bodies.size(); i++) {
            NodeContext site = choice.branches.get(i).site();
            Scope bound = choice.branches.get(i).scope();
            Scope scope = bound.inner();
            Map<String, Pattern.Bind> own = new Definitions(bodies.get(i), graph).defined;
            Targets share = new Targets(new HashMap<>(), targets.recursive);
            for (Pattern.Bind bind : shared.values()) {
                LocalVariable whole = targets.get(bind.name());
                GraphNode node = graph.placeholder(bind.name(), whole.node.type, site, bind.position());
                if (!own.containsKey(bind.name())) {
                    node.operands = List.of(inliner.memory.last(whole, bind.position()));
                }
                LocalVariable variable = new LocalVariable(node, whole);
                share.variables.put(bind.name(), variable);
                // A name that the branch's own pattern binds hides the shared variable.
                if (targets.recursive && bound.find(bind.name()) == whole) {
                    scope.define(variable);
                }
            }
            equations(bodies.get(i), share, scope, site);
            shares.add(share);
        }
        for (String name : shared.keySet()) {
            List<GraphNode> values = new ArrayList<>();
            for (Targets share : shares) {
                values.add(share.get(name).node);
            }
            typing.define(targets.get(name).node, choice.merge(values, "the branches", position));
        }
        graph.nesting.leave();
    }
}
