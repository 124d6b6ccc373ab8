package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.MemoryCell;
import dev.hoist.compile.program.Operation;
import dev.hoist.syntax.Quoting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Checks that the undefined first value of {@code pre} reaches nothing that needs a value.
 *
 * <p>A read of memory is undefined at the first step of its own clock, and again after each of its resets. An
 * {@code ->} covers that only if it is at its own first step at all those times: it must run only when the read does,
 * and be reset whenever the read is. An undefined value that is written to memory comes back at a later step, where no
 * {@code ->} covers it.
 */
public final class InitialisationCheck {
    /** A node with more gaps than this is taken to lack a value at any step, which bounds the work. */
    private static final int MOST_GAPS = 16;

    /**
     * A way for a node to be undefined.
     *
     * @param late whether that can happen after the first step of the cell
     * @param partial whether the value may be a sequence in which only some items are undefined
     */
    private record Gap(MemoryCell cell, boolean late, boolean partial) {
        boolean covers(Gap other) {
            return (partial || !other.partial) && (late || (!other.late && cell.site.keepsTimeWith(other.cell.site)));
        }
    }

    private record Found(GraphNode node, Gap gap) {}

    private final Map<GraphNode, List<Gap>> gaps = new HashMap<>();
    private final Map<GraphNode, List<GraphNode>> users = new HashMap<>();
    private final Deque<Found> pending = new ArrayDeque<>();

    private InitialisationCheck() {}

    public static void check(List<GraphNode> live, List<GraphNode> outputs) {
        InitialisationCheck analysis = new InitialisationCheck();
        analysis.trace(live);
        for (GraphNode node : live) {
            analysis.check(node);
        }
        for (GraphNode output : outputs) {
            analysis.require(output, "the output " + Quoting.quote(output.name));
        }
    }

    private void trace(List<GraphNode> live) {
        for (GraphNode node : live) {
            for (GraphNode source : sources(node)) {
                users.putIfAbsent(source, new ArrayList<>());
                Objects.requireNonNull(users.get(source)).add(node);
            }
            if (node.kind == GraphNode.Kind.READ && node.cell().construct != MemoryCell.Construct.BUFFER) {
                add(node, new Gap(node.cell(), false, false));
            }
        }
        while (!pending.isEmpty()) {
            Found found = pending.remove();
            for (GraphNode user : users.getOrDefault(found.node, List.of())) {
                pass(found.gap, found.node, user);
            }
        }
    }

    private static List<GraphNode> sources(GraphNode node) {
        return switch (node.kind) {
            case READ -> node.cell().write().operands;
            case ARGUMENT -> {
                List<GraphNode> operands = node.loop().node().operands;
                yield isAccumulator(node) ? operands : operands.subList(0, operands.size() - 1);
            }
            default -> node.operands;
        };
    }

    private static boolean isAccumulator(GraphNode argument) {
        return argument.loop().kind == Operation.Iterate.Kind.FOLD
                && argument.loop().arguments.get(0) == argument;
    }

    private void pass(Gap gap, GraphNode source, GraphNode user) {
        switch (user.kind) {
            case READ -> add(user, new Gap(gap.cell, true, gap.partial));
            case MERGE -> {
                boolean hidden = user.operand(0).kind == GraphNode.Kind.IS_EMPTY
                        && source != user.lastOperand()
                        && !gap.late
                        && user.site.isWithin(gap.cell.site);
                if (!hidden) {
                    add(user, gap);
                }
            }
            case ARGUMENT -> {
                // A loop over a sequence that has no value at all does not run its body.
                GraphNode loop = user.loop().node();
                if (gap.partial || (isAccumulator(user) && source != loop.operand(1))) {
                    add(user, gap);
                }
            }
            case ITERATE -> add(user, new Gap(gap.cell, gap.late, gap.partial || source == user.lastOperand()));
            case ALIAS, IF, FORCE -> add(user, gap);
            default ->
                add(user, new Gap(gap.cell, gap.late, !user.type.find().parts.isEmpty()));
        }
    }

    private void add(GraphNode node, Gap gap) {
        for (Gap other : gapsOf(node)) {
            if (other.covers(gap)) {
                return;
            }
        }
        List<Gap> known = new ArrayList<>(gapsOf(node));
        Gap added = known.size() < MOST_GAPS ? gap : new Gap(gap.cell, true, true);
        known.add(added);
        gaps.put(node, known);
        pending.add(new Found(node, added));
    }

    private List<Gap> gapsOf(GraphNode node) {
        return gaps.getOrDefault(node, List.of());
    }

    private void check(GraphNode node) {
        String line = " at line " + node.position.line();
        switch (node.kind) {
            case OBSERVE, FACTOR -> {
                for (GraphNode operand : node.operands) {
                    require(operand, (node.kind == GraphNode.Kind.OBSERVE ? "the 'observe'" : "the 'factor'") + line);
                }
                for (Loop loop = node.site.loop();
                        loop != null;
                        loop = loop.node().site.loop()) {
                    for (GraphNode operand :
                            loop.node().operands.subList(0, loop.node().operands.size() - 1)) {
                        require(operand, "a loop that scores" + line);
                    }
                }
            }
            case SELECT -> require(node.operand(0), "the condition" + line);
            case ITERATE -> {
                if (node.loop().kind == Operation.Iterate.Kind.FILTER) {
                    require(node.lastOperand(), "the filter's condition" + line);
                }
            }
            case MERGE -> {
                MemoryCell cell = node.operand(0).cell;
                if (cell != null && cell.construct == MemoryCell.Construct.INIT) {
                    require(node.lastOperand(), "the 'init'" + line);
                }
            }
            default -> {}
        }
    }

    private void require(GraphNode node, String sink) {
        if (gapsOf(node).isEmpty()) {
            return;
        }
        Gap gap = gapsOf(node).get(0);
        MemoryCell cell = gap.cell;
        String message;
        if (cell.construct == MemoryCell.Construct.LAST) {
            message = "the last value of " + Quoting.quote(cell.name) + " is needed by " + sink
                    + " before there is one; add " + Quoting.quote("init " + cell.name + " = ...")
                    + " beside its equation";
        } else if (gap.late) {
            message = "this 'pre' has no value at its first step, and a further delay carries that to " + sink
                    + "; give it a first value of its own, as in 'pre (0. -> pre x)'";
        } else {
            boolean restarts = cell.site.clock() != null || cell.site.reset() != null;
            message = "this 'pre' has no value at "
                    + (restarts ? "the first step of its branch or 'reset'" : "the first step") + ", and that reaches "
                    + sink + "; give it a first value" + (restarts ? " there" : "") + ", as in '0. -> pre x'";
        }
        throw cell.site.error(cell.position, message);
    }
}
