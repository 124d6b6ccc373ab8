package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Type;
import dev.hoist.compile.types.Typing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Builds distributions, and the operations that draw from them and score by them. */
final class Probability {
    private final Graph graph;
    private final Typing typing;
    private final Map<String, DistributionSignature> scalar = new HashMap<>();

    Probability(Graph graph, Typing typing, List<DistributionSignature> distributions) {
        this.graph = graph;
        this.typing = typing;
        for (DistributionSignature distribution : distributions) {
            scalar.put(distribution.name(), distribution);
        }
    }

    /** The parameters of a function, as a message lists them after its name; nothing if it is not one of these. */
    String parameters(String function) {
        DistributionSignature signature = scalar.get(function);
        if (signature != null) {
            return " (" + String.join(", ", signature.parameterNames()) + ")";
        }
        return function.equals("observe")
                ? " (distribution, value)"
                : function.equals("mv_gaussian") ? " (mean, covariance)" : "";
    }

    Node call(String name, Arguments call) {
        Term item = Term.unknown();
        Term size = Term.unknown();
        Term vector = Term.vector(size);
        return switch (name) {
            case "sample" -> {
                call.site().requireProba("'sample'", call.position());
                Node distribution = typing.expect(call.data(0), Term.distribution(item), call.describe(0));
                yield add(Node.Kind.SAMPLE, List.of(distribution), item, call)
                        .named(call.site().name());
            }
            case "observe" -> {
                requireScoring(call);
                Node distribution = typing.expect(call.data(0), Term.distribution(item), call.describe(0));
                Node value = typing.expect(call.data(1), item, "to suit the distribution, the observed value");
                yield add(Node.Kind.OBSERVE, List.of(distribution, value), Term.UNIT, call);
            }
            case "factor" -> {
                requireScoring(call);
                yield add(
                        Node.Kind.FACTOR,
                        List.of(typing.expect(call.data(0), Term.FLOAT, call.describe(0))),
                        Term.UNIT,
                        call);
            }
            case "value" -> add(Node.Kind.FORCE, List.of(call.data(0)), call.data(0).type, call);
            case "mv_gaussian" ->
                distribution(
                        name, List.of("mean", "covariance"), List.of(vector, Term.matrix(size, size)), vector, call);
            case "categorical" -> distribution(name, List.of("probabilities"), List.of(vector), Term.INT, call);
            case "dirichlet" -> distribution(name, List.of("concentrations"), List.of(vector), vector, call);
            case "dirac" -> distribution(name, List.of("value"), List.of(item), item, call);
            case "shuffle" -> distribution(name, List.of("items"), List.of(Term.list(item)), Term.list(item), call);
            default -> {
                DistributionSignature signature = Objects.requireNonNull(scalar.get(name));
                List<Term> types = new ArrayList<>();
                for (Type.Scalar type : signature.parameterTypes()) {
                    types.add(Term.of(type));
                }
                yield distribution(name, signature.parameterNames(), types, Term.of(signature.result()), call);
            }
        };
    }

    private Node distribution(String name, List<String> parameters, List<Term> types, Term result, Arguments call) {
        List<Node> operands = new ArrayList<>();
        for (int i = 0; i < types.size(); i++) {
            operands.add(
                    typing.expect(call.data(i), types.get(i), "the " + parameters.get(i) + " of " + call.quoted()));
        }
        return add(Node.Kind.DISTRIBUTION, operands, Term.distribution(result), call)
                .named(name);
    }

    private static void requireScoring(Arguments call) {
        Site site = call.site();
        site.requireProba(call.quoted(), call.position());
        String eager = site.eager();
        if (eager != null) {
            boolean overTime = eager.equals("->") || eager.equals("fby");
            throw site.error(
                    call.position(),
                    call.quoted() + " cannot stand under '" + eager
                            + "', which picks a value and does not decide what runs;"
                            + " write 'present " + (overTime ? "(true -> false)" : "c")
                            + " -> ... else ...', which runs one branch");
        }
    }

    private Node add(Node.Kind kind, List<Node> operands, Term type, Arguments call) {
        return graph.add(kind, operands, type, call.site(), call.position());
    }
}
