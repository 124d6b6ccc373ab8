package dev.hoist.compile;

import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.InlinedValue;
import dev.hoist.compile.inlining.EntryPorts;
import dev.hoist.compile.inlining.Inliner;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.scheduling.InitialisationCheck;
import dev.hoist.compile.scheduling.Liveness;
import dev.hoist.compile.scheduling.ProgramEmitter;
import dev.hoist.compile.scheduling.Scheduler;
import dev.hoist.compile.scheduling.TupleSplitter;
import dev.hoist.compile.types.FinalTypes;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Parser;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * Turns a model's source into a {@link Program}. Every call is inlined into one graph, so types, causality and
 * initialisation are checked on exactly the code that will run. Any thread may call it.
 */
public final class Compiler {
    /** Nesting that fits any thread's stack. Deeper models are rare, and get a thread of their own. */
    private static final int ORDINARY_NESTING = 48;

    private static final int DEEPEST_NESTING = 10_000;
    private static final long STACK_BYTES_PER_LEVEL = 32 * 1024;

    private Compiler() {}

    /**
     * Compiles the function called {@code entry}, or else the last {@code proba}.
     *
     * @param distributions those whose parameters and values are all numbers
     * @throws SourceError at the first fault in what the entry reaches
     */
    public static Program compile(
            String source, @Nullable String entry, List<DistributionSignature> distributions, CompileLimits limits) {
        if (source.length() > limits.sourceChars()
                && source.codePointCount(0, source.length()) > limits.sourceChars()) {
            throw SourceError.limit(
                    new Position(1, 1),
                    "the source is too long (the limit source_chars is " + limits.sourceChars()
                            + "); pass large tables as parameters or inputs");
        }
        try {
            return run(source, entry, distributions, nestingAtMost(ORDINARY_NESTING, limits));
        } catch (SourceError error) {
            if (!error.pastLimit() || limits.nesting() <= ORDINARY_NESTING) {
                throw error;
            }
        }
        return runOnLargeStack(source, entry, distributions, nestingAtMost(DEEPEST_NESTING, limits));
    }

    private static CompileLimits nestingAtMost(int nesting, CompileLimits limits) {
        return new CompileLimits(
                limits.sourceChars(), Math.min(nesting, limits.nesting()), limits.inlinedSize(), limits.sequenceSize());
    }

    private static Program runOnLargeStack(
            String source, @Nullable String entry, List<DistributionSignature> distributions, CompileLimits limits) {
        long stackBytes = STACK_BYTES_PER_LEVEL * limits.nesting();
        try {
            return CompletableFuture.supplyAsync(
                            () -> run(source, entry, distributions, limits),
                            task -> new Thread(null, task, "hoist-deep-compile", stackBytes).start())
                    .join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof SourceError error ? error : failure;
        }
    }

    private static Program run(
            String source, @Nullable String name, List<DistributionSignature> distributions, CompileLimits limits) {
        List<Declaration> declarations = Parser.parse(source, limits.nesting());
        Graph graph = new Graph(limits);
        TypeChecker typing = new TypeChecker(graph);
        Inliner inliner = new Inliner(declarations, distributions, graph, typing);
        InlinedValue.Closure entry = inliner.globals.entry(name);
        EntryPorts ports = new EntryPorts(entry, inliner, graph);
        inliner.globals.buildPostponed();

        typing.solver.solve();
        FinalTypes types = new FinalTypes(graph, typing.solver);
        types.settle(ports.inputs);
        ports.nameOutputs();

        TupleSplitter.run(graph);
        List<GraphNode> order = Scheduler.schedule(graph.nodes);
        Liveness liveness = new Liveness(graph.nodes, ports.outputs);
        List<GraphNode> live = new ArrayList<>();
        for (GraphNode node : order) {
            if (liveness.isLive(node)) {
                types.checkUse(node);
                live.add(node);
            }
        }
        InitialisationCheck.check(live, ports.outputs);
        return new ProgramEmitter(types).emit(entry.name(), ports, inliner.globals.constants(), inliner.sizes, live);
    }
}
