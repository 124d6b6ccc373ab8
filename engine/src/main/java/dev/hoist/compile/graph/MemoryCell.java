package dev.hoist.compile.graph;

import dev.hoist.syntax.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A slot of memory, before it is known whether anything reads it. */
public final class MemoryCell {
    /** What asked for the memory. Its name, in lower case, is part of a slot's key, so snapshots depend on it. */
    public enum Construct {
        PRE,
        ARROW,
        FBY,
        INIT,
        LAST,
        BUFFER
    }

    public final Construct construct;
    public final String name;
    public final NodeContext site;
    public final Position position;

    /** Which part of a tuple it holds, as in {@code .1.0}; empty for a whole value. */
    public final String path;

    /** The cells that hold its items, once a tuple has been split. */
    public final List<MemoryCell> parts = new ArrayList<>();

    @Nullable
    GraphNode write;

    public MemoryCell(Construct construct, String name, NodeContext site, Position position, String path) {
        this.construct = construct;
        this.name = name;
        this.site = site;
        this.position = position;
        this.path = path;
    }

    public GraphNode write() {
        return Objects.requireNonNull(write);
    }

    public String key() {
        StringBuilder key = new StringBuilder(construct.name().toLowerCase(Locale.ROOT));
        key.append('@')
                .append(position.line())
                .append(':')
                .append(position.column())
                .append(path);
        for (NodeContext.Call call = site.call(); call != null; call = call.caller()) {
            key.append('/')
                    .append(call.position().line())
                    .append(':')
                    .append(call.position().column());
        }
        return key.toString();
    }
}
