package dev.hoist.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An expression. An operator is a name in the library. Long runs, such as sums, are lists rather than nested nodes, so
 * that they do not count as deep nesting.
 */
public sealed interface SourceExpr {
    /** Where the expression starts; for {@code ->} and {@code fby}, where the operator is. */
    Position position();

    /** A number; {@code whole} if it was written as an integer. */
    record Numeral(Position position, double value, boolean whole) implements SourceExpr {}

    /** {@code true} or {@code false}. */
    record Truth(Position position, boolean value) implements SourceExpr {}

    /** A name, with its modules if it has any, or an operator. Prefix minus is {@code ~-} or {@code ~-.}. */
    record Name(Position position, String text) implements SourceExpr {}

    /** A case of an enumeration. */
    record Constructor(Position position, String text) implements SourceExpr {}

    /** A tuple; unit has no items. */
    record Tuple(Position position, List<SourceExpr> items) implements SourceExpr {}

    /** {@code [| a; b |]}. */
    record ArrayOf(Position position, List<SourceExpr> items) implements SourceExpr {}

    /** {@code [a; b]}. */
    record ListOf(Position position, List<SourceExpr> items) implements SourceExpr {}

    /** <code>{ a = x; b = y }</code>. */
    record RecordOf(Position position, List<Name> fields, List<SourceExpr> items) implements SourceExpr {}

    /** {@code r.a}. */
    record Field(Position position, SourceExpr source, Name field) implements SourceExpr {}

    /** {@code f a b}. */
    record Apply(Position position, SourceExpr function, List<SourceExpr> arguments) implements SourceExpr {}

    /** Operands joined by operators of one precedence. They group to the left, but for {@code ::}. */
    record Chain(Position position, List<SourceExpr> operands, List<Name> operators) implements SourceExpr {}

    /** {@code pre e}. */
    record Pre(Position position, SourceExpr source) implements SourceExpr {}

    /** {@code last x}. */
    record Last(Position position, Name variable) implements SourceExpr {}

    /** {@code first -> rest}. */
    record Arrow(Position position, SourceExpr first, SourceExpr rest) implements SourceExpr {}

    /** {@code first fby rest}. */
    record FollowedBy(Position position, SourceExpr first, SourceExpr rest) implements SourceExpr {}

    /** {@code if c then a else b}. */
    record If(Position position, SourceExpr condition, SourceExpr then, SourceExpr otherwise) implements SourceExpr {}

    /** {@code present c -> a | d -> b else e}, with a branch for each condition. */
    record Present(
            Position position,
            List<SourceExpr> conditions,
            List<SourceExpr> branches,
            @Nullable SourceExpr otherwise) implements SourceExpr {}

    /** {@code match e with | A | B -> a | C -> b end}, with the cases that each branch covers. */
    record Match(Position position, SourceExpr subject, List<List<SourceExpr>> cases, List<SourceExpr> branches)
            implements SourceExpr {}

    /** {@code reset e every c}. */
    record Reset(Position position, SourceExpr body, SourceExpr condition) implements SourceExpr {}

    /** A run of {@code let ... in}, or a {@code where}. Each group sees the ones before it. */
    record Block(Position position, List<Equation.Group> groups, SourceExpr body) implements SourceExpr {}

    /** {@code fun x y -> e}. */
    record Fun(Position position, List<Pattern> parameters, SourceExpr body) implements SourceExpr {}

    /** {@code (e : t)}. */
    record Annotated(Position position, SourceExpr value, TypeExpr type) implements SourceExpr {}
}
