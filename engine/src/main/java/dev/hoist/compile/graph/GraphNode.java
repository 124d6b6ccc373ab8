package dev.hoist.compile.graph;

import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An operation in the inlined dataflow graph. The passes rewrite nodes in place, so that their users stay valid. */
public final class GraphNode implements InlinedValue {
    /** Most match an {@link Operation}. */
    public enum Kind {
        /** Stands for its operand, and costs nothing at run time. It has a name if it is a variable. */
        ALIAS,
        /** Set by a loop for each run of its body. */
        ARGUMENT,
        LITERAL,
        INPUT,
        PARAMETER,
        APPLY,
        BUILD,
        PROJECT,
        IF,
        SELECT,
        IS_PRESENT,
        IS_EMPTY,
        /** Its operands are the selector, then the branches. */
        MERGE,
        READ,
        WRITE,
        CLEAR,
        DISTRIBUTION,
        SAMPLE,
        OBSERVE,
        FACTOR,
        FORCE,
        /** Its last operand is the body's result. */
        ITERATE
    }

    public final int id;
    public final TypeTerm type;
    public final NodeContext site;
    public final Position position;
    public Kind kind;
    public List<GraphNode> operands;

    /** Its rank in the order of the source. A node that a pass adds takes the rank of the node it was made for. */
    public int order;

    public String name = "";
    public double number;

    /** Which input or which item; for a selector, the number of cases. */
    public int index;

    public Primitive primitive = Primitive.COPY;

    public @Nullable MemoryCell cell;

    public @Nullable Loop loop;

    private @Nullable GraphNode origin;

    GraphNode(int id, Kind kind, List<GraphNode> operands, TypeTerm type, NodeContext site, Position position) {
        this.id = id;
        this.order = id;
        this.kind = kind;
        this.operands = operands;
        this.type = type;
        this.site = site;
        this.position = position;
    }

    public GraphNode operand(int i) {
        return operands.get(i);
    }

    public GraphNode lastOperand() {
        return operands.get(operands.size() - 1);
    }

    public MemoryCell cell() {
        return Objects.requireNonNull(cell);
    }

    public Loop loop() {
        return Objects.requireNonNull(loop);
    }

    public GraphNode named(String name) {
        this.name = name;
        return this;
    }

    public void become(Kind kind, List<GraphNode> operands) {
        this.kind = kind;
        this.operands = operands;
    }

    public void becomeLiteral(double value) {
        become(Kind.LITERAL, List.of());
        number = value;
    }

    /** Whether running it changes the particle, whatever becomes of its result. */
    public boolean hasEffect() {
        return kind == Kind.SAMPLE || kind == Kind.OBSERVE || kind == Kind.FACTOR || kind == Kind.FORCE;
    }

    /** The node behind any aliases. Call it only once the graph is known to have no cycle. */
    public GraphNode origin() {
        GraphNode root = this;
        while (root.kind == Kind.ALIAS) {
            root = root.origin != null ? root.origin : root.operand(0);
        }
        for (GraphNode node = this; node.kind == Kind.ALIAS && node.origin == null; node = node.operand(0)) {
            node.origin = root;
        }
        return root;
    }

    public SourceError error(String message) {
        return site.error(position, message);
    }
}
