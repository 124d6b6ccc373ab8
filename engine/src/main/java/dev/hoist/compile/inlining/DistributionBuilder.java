package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Type;
import dev.hoist.compile.types.TypeChecker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Builds distributions, and the operations that draw from them and score by them. */
final class DistributionBuilder {
    private final Graph graph;
    private final TypeChecker typing;
    private final Map<String, DistributionSignature> scalar = new HashMap<>();

    DistributionBuilder(Graph graph, TypeChecker typing, List<DistributionSignature> distributions) {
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

    GraphNode call(String name, Arguments call) {
        TypeTerm item = TypeTerm.unknown();
        TypeTerm size = TypeTerm.unknown();
        TypeTerm vector = TypeTerm.vector(size);
        return switch (name) {
            case "sample" -> {
                call.site().requireProba("'sample'", call.position());
                GraphNode distribution = typing.expect(call.data(0), TypeTerm.distribution(item), call.describe(0));
                yield add(GraphNode.Kind.SAMPLE, List.of(distribution), item, call)
                        .named(call.site().name());
            }
            case "observe" -> {
                requireScoring(call);
                GraphNode distribution = typing.expect(call.data(0), TypeTerm.distribution(item), call.describe(0));
                GraphNode value = typing.expect(call.data(1), item, "to suit the distribution, the observed value");
                yield add(GraphNode.Kind.OBSERVE, List.of(distribution, value), TypeTerm.UNIT, call);
            }
            case "factor" -> {
                requireScoring(call);
                yield add(
                        GraphNode.Kind.FACTOR,
                        List.of(typing.expect(call.data(0), TypeTerm.FLOAT, call.describe(0))),
                        TypeTerm.UNIT,
                        call);
            }
            case "value" -> add(GraphNode.Kind.FORCE, List.of(call.data(0)), call.data(0).type, call);
            case "mv_gaussian" ->
                distribution(
                        name,
                        List.of("mean", "covariance"),
                        List.of(vector, TypeTerm.matrix(size, size)),
                        vector,
                        call);
            case "categorical" -> distribution(name, List.of("probabilities"), List.of(vector), TypeTerm.INT, call);
            case "dirichlet" -> distribution(name, List.of("concentrations"), List.of(vector), vector, call);
            case "dirac" -> distribution(name, List.of("value"), List.of(item), item, call);
            case "shuffle" ->
                distribution(name, List.of("items"), List.of(TypeTerm.list(item)), TypeTerm.list(item), call);
            default -> {
                DistributionSignature signature = Objects.requireNonNull(scalar.get(name));
                List<TypeTerm> types = new ArrayList<>();
                for (Type.Scalar type : signature.parameterTypes()) {
                    types.add(TypeTerm.of(type));
                }
                yield distribution(name, signature.parameterNames(), types, TypeTerm.of(signature.result()), call);
            }
        };
    }

    private GraphNode distribution(
            String name, List<String> parameters, List<TypeTerm> types, TypeTerm result, Arguments call) {
        List<GraphNode> operands = new ArrayList<>();
        for (int i = 0; i < types.size(); i++) {
            operands.add(
                    typing.expect(call.data(i), types.get(i), "the " + parameters.get(i) + " of " + call.quoted()));
        }
        return add(GraphNode.Kind.DISTRIBUTION, operands, TypeTerm.distribution(result), call)
                .named(name);
    }

    private static void requireScoring(Arguments call) {
        NodeContext site = call.site();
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

    private GraphNode add(GraphNode.Kind kind, List<GraphNode> operands, TypeTerm type, Arguments call) {
        return graph.add(kind, operands, type, call.site(), call.position());
    }
}
