package dev.hoist.syntax;

import java.util.List;

/** What stands on the left of an equation, or for a parameter. */
public sealed interface Pattern {
    Position position();

    /** A variable. */
    record Bind(Position position, String name) implements Pattern {}

    /** {@code _}. */
    record Ignore(Position position) implements Pattern {}

    /** A tuple; unit has no items. */
    record Tuple(Position position, List<Pattern> items) implements Pattern {}

    /** Some of a record's fields. */
    record Fields(Position position, List<SourceExpr.Name> fields, List<Pattern> items) implements Pattern {}

    /** {@code (p : t)}. */
    record Annotated(Position position, Pattern pattern, TypeExpr type) implements Pattern {}
}
