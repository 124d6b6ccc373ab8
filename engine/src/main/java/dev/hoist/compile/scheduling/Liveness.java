package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.MemoryCell;
import dev.hoist.compile.graph.NodeContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Finds the nodes and the memory that outputs, constants and effects need. The rest is dropped. */
public final class Liveness {
    private final boolean[] live;
    private final Deque<GraphNode> pending = new ArrayDeque<>();

    public Liveness(List<GraphNode> nodes, List<GraphNode> outputs) {
        live = new boolean[nodes.size()];
        for (GraphNode node : nodes) {
            if (node.hasEffect() || node.kind == GraphNode.Kind.PARAMETER) {
                mark(node);
            }
        }
        for (GraphNode output : outputs) {
            mark(output);
        }
        propagate();
        List<GraphNode> tests = new ArrayList<>();
        for (GraphNode node : nodes) {
            if (node.kind == GraphNode.Kind.IS_EMPTY && live[node.id]) {
                tests.add(node);
            }
        }
        for (GraphNode test : tests) {
            keepFirstStepMark(test);
        }
    }

    public boolean isLive(GraphNode node) {
        return live[node.id];
    }

    /**
     * Keeps a cell whose emptiness marks the first step. Any part of the tested cell that is live will do. If none is,
     * the cell is kept, and holds only unit.
     */
    private void keepFirstStepMark(GraphNode test) {
        Deque<MemoryCell> cells = new ArrayDeque<>(List.of(test.cell()));
        while (!cells.isEmpty()) {
            MemoryCell cell = cells.remove();
            if (live[cell.write().id]) {
                test.cell = cell;
                return;
            }
            cells.addAll(cell.parts);
        }
        GraphNode write = test.cell().write();
        write.operands = List.of();
        // The write shares the test's clock and resets, so it needs nothing that is not live already.
        live[write.id] = true;
    }

    private void propagate() {
        while (!pending.isEmpty()) {
            GraphNode node = pending.remove();
            for (GraphNode operand : node.operands) {
                mark(operand);
            }
            if (node.kind != GraphNode.Kind.ALIAS) {
                markSurroundings(node);
            }
        }
    }

    private void markSurroundings(GraphNode node) {
        NodeContext.Clock clock = node.site.clock();
        NodeContext.Reset reset = node.site.reset();
        Loop loop = node.site.loop();
        if (clock != null) {
            mark(clock.selector());
        }
        if (loop != null) {
            mark(loop.node());
        }
        if (reset != null && (node.cell != null || node.kind == GraphNode.Kind.CLEAR)) {
            mark(reset.clear());
        }
        if (node.kind == GraphNode.Kind.READ) {
            mark(node.cell().write());
        } else if (node.kind == GraphNode.Kind.ITERATE) {
            for (GraphNode argument : node.loop().arguments) {
                mark(argument);
            }
        }
    }

    private void mark(GraphNode node) {
        if (!live[node.id]) {
            live[node.id] = true;
            pending.add(node);
        }
    }
}
