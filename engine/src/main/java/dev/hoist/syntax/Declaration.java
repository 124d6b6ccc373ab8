package dev.hoist.syntax;

import java.util.List;

/** A top-level part of a file. The position is that of its name. */
public sealed interface Declaration {
    Position position();

    String name();

    /** What a {@code let} declares. */
    enum Kind {
        CONSTANT,
        FUNCTION,
        NODE,
        PROBA
    }

    /** A constant, which has no parameters, or a function of some kind. */
    record Let(Position position, String name, Kind kind, List<Pattern> parameters, SourceExpr body)
            implements Declaration {}

    /** A {@code let} that does not parse, which is an error only if the entry reaches it. */
    record Unreadable(Position position, String name, Kind kind, SourceError error) implements Declaration {}

    /** {@code type t = A | B}. */
    record EnumType(Position position, String name, List<String> cases) implements Declaration {}

    /** <code>type r = { a : float }</code>. */
    record RecordType(Position position, String name, List<String> fields, List<TypeExpr> types)
            implements Declaration {}

    /** {@code type state = float[3]}. */
    record AliasType(Position position, String name, TypeExpr type) implements Declaration {}

    /** A {@code type} that does not parse, which is an error only if the entry may need it. */
    record UnreadableType(Position position, String name, SourceError error) implements Declaration {}
}
