package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The functions and operators that every model has: their names, and which class builds each. */
final class Library {
    /**
     * Modules of ProbZelus and OCaml whose functions mean the same as the library's, so their prefix can be dropped.
     */
    private static final Set<String> TRANSPARENT_MODULES =
            Set.of("Distribution", "Probzelus", "Stdlib", "Pervasives", "Float");

    private static final Map<String, String> SYNONYMS = Map.ofEntries(
            Map.entry("normal", "gaussian"),
            Map.entry("eval", "value"),
            Map.entry("expp", "exp"),
            Map.entry("float_of_int", "float"),
            Map.entry("add", "+"),
            Map.entry("subtract", "-"),
            Map.entry("mult", "*"),
            Map.entry("div", "/."),
            Map.entry("lt", "<"),
            Map.entry("+~", "+."),
            Map.entry("-~", "-."),
            Map.entry("*~", "*."),
            Map.entry("/~", "/."),
            Map.entry("+@~", "+@"),
            Map.entry("*@~", "*@"),
            Map.entry("$*~", "$*"),
            Map.entry("!=", "<>"),
            Map.entry("&", "&&"),
            Map.entry("or", "||"),
            Map.entry("Array.get", ".()"),
            Map.entry("Array_misc.get", ".()"),
            Map.entry("ListP.map", "List.map"),
            Map.entry("ListP.filter", "List.filter"),
            Map.entry("ListP.iter2", "List.iter2"));

    private enum Family {
        MARK,
        ARITHMETIC,
        SEQUENCE,
        PROBABILITY
    }

    private record Entry(Family family, int arity) {}

    final SequenceBuilder sequences;
    private final ArithmeticBuilder arithmetic;
    private final DistributionBuilder probability;
    private final Graph graph;
    private final TypeChecker typing;
    private final Map<String, Entry> entries = new LinkedHashMap<>();

    Library(Inliner inliner, Graph graph, TypeChecker typing, List<DistributionSignature> distributions) {
        this.graph = graph;
        this.typing = typing;
        sequences = new SequenceBuilder(inliner, graph, typing);
        arithmetic = new ArithmeticBuilder(graph, typing);
        probability = new DistributionBuilder(graph, typing, distributions);
        for (DistributionSignature distribution : distributions) {
            add(Family.PROBABILITY, distribution.parameterTypes().size(), distribution.name());
        }
        add(Family.PROBABILITY, 1, "sample factor value categorical dirichlet dirac shuffle");
        add(Family.PROBABILITY, 2, "observe mv_gaussian");
        add(Family.ARITHMETIC, 0, "pi");
        add(
                Family.ARITHMETIC,
                1,
                "sqrt exp log sin cos tan atan tanh floor abs abs_float float int_of_float not ~- ~-.");
        add(Family.ARITHMETIC, 2, "atan2 min max mod + - * / +. -. *. /. ** = <> < <= > >= && ||");
        add(Family.SEQUENCE, 1, "diag eye zeros transpose Array.length List.length");
        add(Family.SEQUENCE, 2, "+@ -@ *@ $* .() :: vec_get get buffer Array.init Array.map Array.iter");
        add(Family.SEQUENCE, 2, "List.init List.map List.filter List.append List.iter ListP.ini");
        add(Family.SEQUENCE, 3, "Array.fold_left Array.iter2 List.fold_left List.iter2 Array_misc.ini");
        add(Family.MARK, 1, "const array lst of_distribution fst snd");
        add(Family.MARK, 2, "pair");
        add(Family.MARK, 3, "ite");
    }

    private void add(Family family, int arity, String names) {
        for (String name : names.split(" ", -1)) {
            entries.put(name, new Entry(family, arity));
        }
    }

    List<String> names() {
        List<String> names = new ArrayList<>(entries.keySet());
        names.addAll(List.of("normal", "eval", "float_of_int"));
        return names;
    }

    static boolean hasModuleOf(String name) {
        return name.startsWith("Array.") || name.startsWith("List.");
    }

    /** The name with any modules that change nothing taken off. */
    static String unqualified(String name) {
        int start = 0;
        for (int dot = name.indexOf('.'); dot > start; dot = name.indexOf('.', start)) {
            if (!TRANSPARENT_MODULES.contains(name.substring(start, dot)) && !name.startsWith("Infer_", start)) {
                break;
            }
            start = dot + 1;
        }
        return name.substring(start);
    }

    InlinedValue.@Nullable Builtin find(String text) {
        String name = unqualified(text);
        Entry entry = entries.get(SYNONYMS.getOrDefault(name, name));
        return entry == null ? null : new InlinedValue.Builtin(name, entry.arity);
    }

    GraphNode call(InlinedValue.Builtin function, List<InlinedValue> given, NodeContext site, Position position) {
        String name = SYNONYMS.getOrDefault(function.name(), function.name());
        Arguments call = new Arguments(function.name(), spread(function, given, site, position), site, position);
        return switch (Objects.requireNonNull(entries.get(name)).family) {
            case ARITHMETIC -> arithmetic.call(name, call);
            case SEQUENCE -> sequences.call(name, call);
            case PROBABILITY -> probability.call(name, call);
            case MARK -> mark(name, call);
        };
    }

    /** A value for each parameter: the last argument may be a tuple of all that remain. */
    private List<InlinedValue> spread(
            InlinedValue.Builtin function, List<InlinedValue> given, NodeContext site, Position position) {
        if (given.size() > function.arity()) {
            throw site.error(position, wrongCount(function.name(), function.arity(), given.size()));
        }
        if (given.size() == function.arity()) {
            return given;
        }
        List<InlinedValue> values = new ArrayList<>(given.subList(0, given.size() - 1));
        String need = Quoting.quote(function.name()) + " takes " + function.arity() + " arguments"
                + probability.parameters(SYNONYMS.getOrDefault(function.name(), function.name()));
        values.addAll(typing.items(given.get(values.size()), function.arity() - values.size(), need, site, position));
        return values;
    }

    static String wrongCount(String function, int arity, int given) {
        return Quoting.quote(function) + " takes " + arity + (arity == 1 ? " argument" : " arguments")
                + ", but is given " + given + "; put parentheses around a call or a tuple that is one argument";
    }

    private GraphNode mark(String name, Arguments call) {
        NodeContext site = call.site();
        Position position = call.position();
        return switch (name) {
            case "pair" -> graph.tuple(List.of(call.data(0), call.data(1)), site, position);
            case "ite" -> choose(call.data(0), List.of(call.data(1), call.data(2)), site, position);
            case "fst", "snd" -> {
                List<InlinedValue> pair =
                        typing.items(call.data(0), 2, call.quoted() + " takes a pair", site, position);
                yield TypeChecker.data(pair.get(name.equals("fst") ? 0 : 1), site, position);
            }
            default -> call.data(0);
        };
    }

    GraphNode choose(GraphNode condition, List<GraphNode> sides, NodeContext site, Position position) {
        GraphNode test = typing.expect(condition, TypeTerm.BOOL, "the condition of 'if'");
        List<GraphNode> alike = typing.alike(sides, "the two sides of 'if'");
        return graph.add(
                GraphNode.Kind.IF, List.of(test, alike.get(0), alike.get(1)), alike.get(0).type, site, position);
    }
}
