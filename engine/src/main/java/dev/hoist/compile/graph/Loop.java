package dev.hoist.compile.graph;

import dev.hoist.compile.program.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The body of an {@link Operation.Iterate}. */
public final class Loop {
    public final Operation.Iterate.Kind kind;

    /** The library function that runs it. */
    public final String name;

    public final List<GraphNode> arguments = new ArrayList<>();
    public final List<GraphNode> body = new ArrayList<>();

    public @Nullable GraphNode node;

    public Loop(Operation.Iterate.Kind kind, String name) {
        this.kind = kind;
        this.name = name;
    }

    public GraphNode node() {
        return Objects.requireNonNull(node);
    }
}
