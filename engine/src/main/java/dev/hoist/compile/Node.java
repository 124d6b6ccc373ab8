package dev.hoist.compile;

import dev.hoist.syntax.Position;
import dev.hoist.syntax.SourceError;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An operation in the inlined dataflow graph. The passes rewrite nodes in place, so that their users stay valid. */
final class Node implements Value {
    /** Most match an {@link Operation}. */
    enum Kind {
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

    final int id;
    final Term type;
    final Site site;
    final Position position;
    Kind kind;
    List<Node> operands;

    /** Its place in the source. A node that a pass makes takes the place of the one it was made for. */
    int order;

    String name = "";
    double number;

    /** Which input or which item; for a selector, the number of cases. */
    int index;

    Primitive primitive = Primitive.COPY;

    @Nullable
    Cell cell;

    @Nullable
    Loop loop;

    private @Nullable Node origin;

    Node(int id, Kind kind, List<Node> operands, Term type, Site site, Position position) {
        this.id = id;
        this.order = id;
        this.kind = kind;
        this.operands = operands;
        this.type = type;
        this.site = site;
        this.position = position;
    }

    Node operand(int i) {
        return operands.get(i);
    }

    Node lastOperand() {
        return operands.get(operands.size() - 1);
    }

    Cell cell() {
        return Objects.requireNonNull(cell);
    }

    Loop loop() {
        return Objects.requireNonNull(loop);
    }

    Node named(String name) {
        this.name = name;
        return this;
    }

    void become(Kind kind, List<Node> operands) {
        this.kind = kind;
        this.operands = operands;
    }

    void becomeLiteral(double value) {
        become(Kind.LITERAL, List.of());
        number = value;
    }

    /** Whether running it changes the particle, whatever becomes of its result. */
    boolean hasEffect() {
        return kind == Kind.SAMPLE || kind == Kind.OBSERVE || kind == Kind.FACTOR || kind == Kind.FORCE;
    }

    /** The node behind any aliases. Call it only once the graph is known to have no cycle. */
    Node origin() {
        Node root = this;
        while (root.kind == Kind.ALIAS) {
            root = root.origin != null ? root.origin : root.operand(0);
        }
        for (Node node = this; node.kind == Kind.ALIAS && node.origin == null; node = node.operand(0)) {
            node.origin = root;
        }
        return root;
    }

    SourceError error(String message) {
        return site.error(position, message);
    }
}
