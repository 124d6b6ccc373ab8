package dev.hoist.syntax;

import java.util.List;

/** A type as it is written. */
public sealed interface TypeExpr {
    Position position();

    /** {@code float}, a declared type, or {@code _} for one that is left to inference. */
    record Named(Position position, String name) implements TypeExpr {}

    /** {@code t array}, {@code t list} or {@code t signal}. */
    record Applied(Position position, TypeExpr item, String name) implements TypeExpr {}

    /** {@code t[n]}. */
    record Sized(Position position, TypeExpr item, SourceExpr size) implements TypeExpr {}

    /** {@code a * b}. */
    record Product(Position position, List<TypeExpr> items) implements TypeExpr {}
}
