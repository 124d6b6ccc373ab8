package dev.hoist.kernel;

import dev.hoist.trace.Op;
import dev.hoist.trace.TapeEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A trace tree laid out as JVM methods. Unused operations are dropped. Those that are the same for every particle go
 * into a <em>prelude</em>, which runs once a tick. Each method stays below 8,000 bytes, since HotSpot compiles none
 * that is larger. A method goes on by calling the next, and every few calls the stack is unwound, so that a kernel of
 * any length needs little of it.
 */
final class Schedule {
    /** The bytes that a method's statements may take. They are estimated from the upper bounds below. */
    private static final int METHOD_BYTES = 7500;

    private static final int STATEMENT_BYTES = 17;
    private static final int READ_BYTES = 9;
    private static final int CONTINUE_BYTES = 20;

    /** The most methods on the stack, beside the first. Each may take 8 KB of it. */
    private static final int MAX_DEPTH = 8;
    /** About what a routine costs. */
    private static final int CALL_OPERATIONS = 500;

    /** A branch of the tree with its entries resolved. A block with sides ends in {@code fork}. */
    private record Block(List<Statement> statements, Statement.@Nullable Guard fork, List<Block> sides) {}

    /** The first is where a particle's step starts. */
    final List<List<Statement>> methods = new ArrayList<>();
    /** The methods that run once a tick, in order. */
    final List<Integer> prelude = new ArrayList<>();

    /** The methods at which a step goes on after a {@link Statement.Suspend}. */
    final List<Integer> resumptions = new ArrayList<>();

    final Kernel.Needs needs;
    final boolean inPlace;
    boolean draws;
    boolean calls;

    private final List<Integer> bytes = new ArrayList<>();
    private final List<Integer> depths = new ArrayList<>();
    private final List<KernelNode> path = new ArrayList<>();
    private final List<KernelNode> nodes = new ArrayList<>();
    /** Keyed by the operation and its operands, so that all the branches share one of each. */
    private final Map<List<Object>, KernelNode> uniforms = new HashMap<>();

    private int labels;

    private int rowWidth;
    private int summaryWidth;

    /** An in-place schedule covers only the plain leaves, has no prelude, and overwrites the row that it reads. */
    Schedule(TraceTree tree, boolean inPlace) {
        this.inPlace = inPlace;
        Block root = resolve(tree.root(), 0);
        uniforms.clear();
        for (int i = nodes.size() - 1; i >= 0; i--) {
            if (nodes.get(i).live) {
                nodes.get(i).operands.forEach(operand -> operand.live = true);
            }
        }
        int first = newMethod();
        int once = placePrelude();
        int operations = once + place(root, first);
        int scratch = ScratchSlots.assign(methods);
        needs = new Kernel.Needs(extent(Op.INPUT), extent(Op.PARAMETER), rowWidth, summaryWidth, scratch, operations);
        // The unused nodes can then be collected while the class is written.
        path.clear();
        nodes.clear();
    }

    /** {@code skipped} is 1 for a side of a fork, to skip its first entry: the guard, which the parent has tested. */
    private Block resolve(TraceTree.Branch branch, int skipped) {
        List<Statement> statements = new ArrayList<>();
        if (inPlace && !branch.hasPlainLeaf()) {
            return new Block(List.of(new Statement.Return(Kernel.MISS)), null, List.of());
        }
        path.subList(branch.start, path.size()).clear();
        for (TapeEntry entry : branch.entries) {
            if (entry.op() != Op.GUARD) {
                path.add(node(entry, statements));
                continue;
            }
            if (path.size() >= branch.start + skipped) {
                statements.add(needed(new Statement.Guard(path.get(entry.a()), entry.b() == 1, -1)));
            }
            path.add(path.get(entry.a()));
        }
        TraceTree.Leaf leaf = branch.leaf;
        if (leaf != null) {
            rowWidth = Math.max(rowWidth, leaf.row().length);
            summaryWidth = Math.max(summaryWidth, leaf.summary().length);
            store(Statement.Target.SUMMARY, leaf.summary(), statements);
            Statement.Target weight = inPlace ? Statement.Target.SUMMARY : Statement.Target.LOG_WEIGHT;
            statements.add(needed(new Statement.Store(weight, leaf.summary().length, path.get(leaf.logWeight()))));
            if (inPlace) {
                storeInPlace(leaf.row(), statements);
            } else {
                store(Statement.Target.ROW, leaf.row(), statements);
            }
            statements.add(new Statement.Return(leaf.outcome()));
            return new Block(statements, null, List.of());
        }
        TapeEntry guard = branch.sides.get(0).entries.get(0);
        Statement.Guard fork = needed(new Statement.Guard(path.get(guard.a()), guard.b() == 1, labels++));
        return new Block(statements, fork, List.of(resolve(branch.sides.get(0), 1), resolve(branch.sides.get(1), 1)));
    }

    private KernelNode node(TapeEntry entry, List<Statement> statements) {
        KernelNode[] read = new KernelNode[entry.op().arity()];
        for (int i = 0; i < read.length; i++) {
            read[i] = path.get(entry.operand(i));
        }
        List<KernelNode> operands = List.of(read);
        KernelNode node = new KernelNode(entry, operands, !inPlace);
        if (node.uniform) {
            KernelNode earlier = uniforms.putIfAbsent(List.of(node.isSource() ? entry : entry.op(), operands), node);
            if (earlier != null) {
                return earlier;
            }
        } else if (!node.isSource()) {
            statements.add(new Statement.Compute(node));
        }
        nodes.add(node);
        return node;
    }

    private void store(Statement.Target target, int[] entries, List<Statement> statements) {
        for (int i = 0; i < entries.length; i++) {
            statements.add(needed(new Statement.Store(target, i, path.get(entries[i]))));
        }
    }

    /**
     * A number that keeps its column needs no store. One that moves is first copied to a local, by multiplying it by 1,
     * so that no store overwrites it before it is read.
     */
    private void storeInPlace(int[] entries, List<Statement> statements) {
        List<Statement> stores = new ArrayList<>();
        for (int i = 0; i < entries.length; i++) {
            KernelNode value = path.get(entries[i]);
            if (value.op() == Op.ROW && value.entry.a() == i) {
                continue;
            }
            if (value.op() == Op.ROW) {
                KernelNode one = new KernelNode(new TapeEntry(Op.CONSTANT, 0, 0, 0, 1), List.of(), false);
                value = new KernelNode(new TapeEntry(Op.MULTIPLY, 0, 0, 0, 0), List.of(value, one), false);
                statements.add(new Statement.Compute(value));
            }
            stores.add(needed(new Statement.Store(Statement.Target.ROW, i, value)));
        }
        statements.addAll(stores);
    }

    private static <S extends Statement> S needed(S statement) {
        statement.reads().forEach(node -> node.live = true);
        return statement;
    }

    private int extent(Op source) {
        int extent = 0;
        for (KernelNode node : nodes) {
            extent = node.op() == source ? Math.max(extent, node.entry.a() + 1) : extent;
        }
        return extent;
    }

    private int placePrelude() {
        int placed = 0;
        for (KernelNode node : nodes) {
            if (node.live && node.uniform && !node.isSource()) {
                Statement compute = new Statement.Compute(node);
                if (prelude.isEmpty() || !fits(compute, prelude.get(prelude.size() - 1))) {
                    prelude.add(newMethod());
                }
                append(compute, prelude.get(prelude.size() - 1));
                placed++;
            }
        }
        prelude.forEach(method -> methods.get(method).add(new Statement.Return(0)));
        return placed;
    }

    /** Lays a block out from the end of a method, and gives the most statements on any path through it. */
    private int place(Block block, int method) {
        int placed = 0;
        for (Statement statement : block.statements) {
            if (!(statement instanceof Statement.Compute compute) || compute.node().live) {
                method = withRoom(statement, method);
                append(statement, method);
                placed += statement instanceof Statement.Compute call
                                && call.node().op() == Op.CALL
                        ? CALL_OPERATIONS
                        : 1;
            }
        }
        if (block.fork == null) {
            return placed;
        }
        method = withRoom(block.fork, method);
        append(block.fork, method);
        // The first side may fill the method, so reserve room for the second side to call another.
        bytes.set(method, bytes.get(method) + CONTINUE_BYTES);
        int first = place(block.sides.get(0), method);
        methods.get(method).add(new Statement.Label(block.fork.label()));
        return placed + 1 + Math.max(first, place(block.sides.get(1), method));
    }

    private int withRoom(Statement statement, int method) {
        if (fits(statement, method)) {
            return method;
        }
        int next = newMethod();
        if (depths.get(method) < MAX_DEPTH) {
            depths.set(next, depths.get(method) + 1);
            methods.get(method).add(new Statement.Continue(next));
        } else {
            depths.set(next, 1);
            methods.get(method).add(new Statement.Suspend(resumptions.size()));
            resumptions.add(next);
        }
        return next;
    }

    private boolean fits(Statement statement, int method) {
        return bytes.get(method) + size(statement) <= METHOD_BYTES;
    }

    private static int size(Statement statement) {
        return STATEMENT_BYTES + READ_BYTES * statement.reads().size();
    }

    private void append(Statement statement, int method) {
        for (KernelNode read : statement.reads()) {
            if (!read.isSource() && read.method != method) {
                read.lastReader = Math.max(read.lastReader, method);
            }
        }
        if (statement instanceof Statement.Compute compute) {
            compute.node().method = method;
            draws |= compute.node().op().isDraw();
            calls |= compute.node().op() == Op.CALL;
        }
        methods.get(method).add(statement);
        bytes.set(method, bytes.get(method) + size(statement));
    }

    private int newMethod() {
        methods.add(new ArrayList<>());
        bytes.add(0);
        depths.add(0);
        return methods.size() - 1;
    }
}
