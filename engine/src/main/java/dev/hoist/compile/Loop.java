package dev.hoist.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The body of an {@link Operation.Iterate}. */
final class Loop {
    final Operation.Iterate.Kind kind;

    /** The library function that runs it. */
    final String name;

    final List<Node> arguments = new ArrayList<>();
    final List<Node> body = new ArrayList<>();

    @Nullable
    Node node;

    Loop(Operation.Iterate.Kind kind, String name) {
        this.kind = kind;
        this.name = name;
    }

    Node node() {
        return Objects.requireNonNull(node);
    }
}
