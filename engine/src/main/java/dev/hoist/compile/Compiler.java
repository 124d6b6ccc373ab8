package dev.hoist.compile;

import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Parser;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a model's source into a {@link Program}. Every call is inlined into one graph, so types, causality and
 * initialisation are checked on exactly the code that will run. Any thread may call it.
 */
public final class Compiler {
    private Compiler() {}

    /**
     * Compiles the function called {@code entry}, or else the last {@code proba}.
     *
     * @param distributions those whose parameters and values are all numbers
     * @throws SourceError at the first fault in what the entry reaches
     */
    public static Program compile(
            String source, @Nullable String entry, List<DistributionSignature> distributions, CompileLimits limits) {
        Position start = new Position(1, 1);
        if (source.length() > limits.sourceChars()
                && source.codePointCount(0, source.length()) > limits.sourceChars()) {
            throw SourceError.limit(
                    start,
                    "the source is too long (the limit source_chars is " + limits.sourceChars()
                            + "); pass large tables as parameters or inputs");
        }
        try {
            return compile(Parser.parse(source, limits.nesting()), entry, distributions, new Graph(limits));
        } catch (StackOverflowError overflow) {
            // The default limit fits an ordinary stack, but a caller may raise the one or shrink the other.
            throw SourceError.limit(
                    start,
                    "the model nests too deeply for this thread's stack (the limit nesting is " + limits.nesting()
                            + "); give the inner parts names of their own");
        }
    }

    private static Program compile(
            List<Declaration> declarations,
            @Nullable String name,
            List<DistributionSignature> distributions,
            Graph graph) {
        Typing typing = new Typing(graph);
        Inliner inliner = new Inliner(declarations, distributions, graph, typing);
        Value.Closure entry = inliner.globals.entry(name);
        Ports ports = new Ports(entry, inliner, graph);
        inliner.globals.buildPostponed();

        typing.solver.solve();
        FinalTypes types = new FinalTypes(graph, typing.solver);
        types.settle(ports.inputs);
        ports.nameOutputs();

        TupleSplitter.run(graph);
        List<Node> order = Scheduler.schedule(graph.nodes);
        Liveness liveness = new Liveness(graph.nodes, ports.outputs);
        List<Node> live = new ArrayList<>();
        for (Node node : order) {
            if (liveness.isLive(node)) {
                types.checkUse(node);
                live.add(node);
            }
        }
        Initialisation.check(live, ports.outputs);
        return new Emitter(types).emit(entry.name(), ports, inliner.globals.constants(), inliner.sizes, live);
    }
}
