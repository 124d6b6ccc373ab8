package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.Cell;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Site;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Finds the nodes and the memory that outputs, constants and effects need. The rest is dropped. */
public final class Liveness {
    private final boolean[] live;
    private final Deque<Node> pending = new ArrayDeque<>();

    public Liveness(List<Node> nodes, List<Node> outputs) {
        live = new boolean[nodes.size()];
        for (Node node : nodes) {
            if (node.hasEffect() || node.kind == Node.Kind.PARAMETER) {
                mark(node);
            }
        }
        for (Node output : outputs) {
            mark(output);
        }
        propagate();
        List<Node> tests = new ArrayList<>();
        for (Node node : nodes) {
            if (node.kind == Node.Kind.IS_EMPTY && live[node.id]) {
                tests.add(node);
            }
        }
        for (Node test : tests) {
            keepFirstStepMark(test);
        }
    }

    public boolean isLive(Node node) {
        return live[node.id];
    }

    /** A test for the first step uses any part of its cell that is kept anyway, or else a cell that holds unit. */
    private void keepFirstStepMark(Node test) {
        Deque<Cell> cells = new ArrayDeque<>(List.of(test.cell()));
        while (!cells.isEmpty()) {
            Cell cell = cells.remove();
            if (live[cell.write().id]) {
                test.cell = cell;
                return;
            }
            cells.addAll(cell.parts);
        }
        Node write = test.cell().write();
        write.operands = List.of();
        // The write shares the test's clock and resets, so it needs nothing that is not live already.
        live[write.id] = true;
    }

    private void propagate() {
        while (!pending.isEmpty()) {
            Node node = pending.remove();
            for (Node operand : node.operands) {
                mark(operand);
            }
            if (node.kind != Node.Kind.ALIAS) {
                markSurroundings(node);
            }
        }
    }

    private void markSurroundings(Node node) {
        Site.Clock clock = node.site.clock();
        Site.Reset reset = node.site.reset();
        Loop loop = node.site.loop();
        if (clock != null) {
            mark(clock.selector());
        }
        if (loop != null) {
            mark(loop.node());
        }
        if (reset != null && (node.cell != null || node.kind == Node.Kind.CLEAR)) {
            mark(reset.clear());
        }
        if (node.kind == Node.Kind.READ) {
            mark(node.cell().write());
        } else if (node.kind == Node.Kind.ITERATE) {
            for (Node argument : node.loop().arguments) {
                mark(argument);
            }
        }
    }

    private void mark(Node node) {
        if (!live[node.id]) {
            live[node.id] = true;
            pending.add(node);
        }
    }
}
