package dev.hoist.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression. Operators are names in the library, and whatever can be long and flat is a list, not a tree. */
public sealed interface Expr {
    /** Where the expression starts; for {@code ->} and {@code fby}, where the operator is. */
    Position position();

    /** A number; {@code whole} if it was written as an integer. */
    record Numeral(Position position, double value, boolean whole) implements Expr {}

    /** {@code true} or {@code false}. */
    record Truth(Position position, boolean value) implements Expr {}

    /** A name, with its modules if it has any, or an operator. Prefix minus is {@code ~-} or {@code ~-.}. */
    record Name(Position position, String text) implements Expr {}

    /** A case of an enumeration. */
    record Constructor(Position position, String text) implements Expr {}

    /** A tuple; unit has no items. */
    record Tuple(Position position, List<Expr> items) implements Expr {}

    /** {@code [| a; b |]}. */
    record ArrayOf(Position position, List<Expr> items) implements Expr {}

    /** {@code [a; b]}. */
    record ListOf(Position position, List<Expr> items) implements Expr {}

    /** <code>{ a = x; b = y }</code>. */
    record RecordOf(Position position, List<Name> fields, List<Expr> items) implements Expr {}

    /** {@code r.a}. */
    record Field(Position position, Expr source, Name field) implements Expr {}

    /** {@code f a b}. */
    record Apply(Position position, Expr function, List<Expr> arguments) implements Expr {}

    /** Operands joined by operators of one precedence. They group to the left, but for {@code ::}. */
    record Chain(Position position, List<Expr> operands, List<Name> operators) implements Expr {}

    /** {@code pre e}. */
    record Pre(Position position, Expr source) implements Expr {}

    /** {@code last x}. */
    record Last(Position position, Name variable) implements Expr {}

    /** {@code first -> rest}. */
    record Arrow(Position position, Expr first, Expr rest) implements Expr {}

    /** {@code first fby rest}. */
    record FollowedBy(Position position, Expr first, Expr rest) implements Expr {}

    /** {@code if c then a else b}. */
    record If(Position position, Expr condition, Expr then, Expr otherwise) implements Expr {}

    /** {@code present c -> a | d -> b else e}, with a branch for each condition. */
    record Present(
            Position position,
            List<Expr> conditions,
            List<Expr> branches,
            @Nullable Expr otherwise) implements Expr {}

    /** {@code match e with | A | B -> a | C -> b end}, with the cases that each branch covers. */
    record Match(Position position, Expr subject, List<List<Expr>> cases, List<Expr> branches) implements Expr {}

    /** {@code reset e every c}. */
    record Reset(Position position, Expr body, Expr condition) implements Expr {}

    /** A run of {@code let ... in}, or a {@code where}. Each group sees the ones before it. */
    record Block(Position position, List<Equation.Group> groups, Expr body) implements Expr {}

    /** {@code fun x y -> e}. */
    record Fun(Position position, List<Pattern> parameters, Expr body) implements Expr {}

    /** {@code (e : t)}. */
    record Annotated(Position position, Expr value, TypeExpr type) implements Expr {}
}
