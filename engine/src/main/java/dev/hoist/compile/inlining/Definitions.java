package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.syntax.Equation;
import dev.hoist.syntax.Pattern;
import dev.hoist.syntax.Patterns;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The variables that some equations define, with the check that none is defined twice. */
final class Definitions {
    /** Each variable where it first appears, in the order written. */
    final Map<String, Pattern.Bind> variables = new LinkedHashMap<>();

    final Map<String, Pattern.Bind> defined = new LinkedHashMap<>();
    final Map<String, Pattern.Bind> initialised = new LinkedHashMap<>();
    private final Graph graph;

    Definitions(List<Equation> equations, Graph graph) {
        this.graph = graph;
        add(equations);
    }

    /** The variables that any of the branches defines. */
    static Map<String, Pattern.Bind> shared(List<List<Equation>> branches, Graph graph) {
        Map<String, Pattern.Bind> shared = new LinkedHashMap<>();
        for (List<Equation> branch : branches) {
            Definitions definitions = new Definitions(branch, graph);
            if (!definitions.initialised.isEmpty()) {
                throw new SourceError(
                        definitions.initialised.values().iterator().next().position(),
                        "an 'init' cannot be inside a branch; move it out, beside the 'present' or 'match'");
            }
            for (Pattern.Bind bind : definitions.defined.values()) {
                shared.putIfAbsent(bind.name(), bind);
            }
        }
        return shared;
    }

    private void add(List<Equation> equations) {
        for (Equation equation : equations) {
            if (equation instanceof Equation.Define define) {
                graph.spend(1, define.pattern().position());
                addAll(Patterns.variables(define.pattern()), defined, "an equation");
            } else if (equation instanceof Equation.Init init) {
                addAll(List.of(init.variable()), initialised, "an 'init'");
            } else if (equation instanceof Equation.Present present) {
                addAll(shared(present.branches(), graph).values(), defined, "an equation");
            } else if (equation instanceof Equation.Match match) {
                addAll(shared(match.branches(), graph).values(), defined, "an equation");
            } else if (equation instanceof Equation.Reset reset) {
                add(reset.body());
            }
        }
    }

    private void addAll(Iterable<Pattern.Bind> binds, Map<String, Pattern.Bind> seen, String what) {
        for (Pattern.Bind bind : binds) {
            graph.spend(1, bind.position());
            Pattern.Bind earlier = seen.put(bind.name(), bind);
            if (earlier != null) {
                throw new SourceError(
                        bind.position(),
                        Quoting.quote(bind.name()) + " already has " + what + " at line "
                                + earlier.position().line() + "; remove one, or rename it");
            }
            variables.putIfAbsent(bind.name(), bind);
        }
    }
}
