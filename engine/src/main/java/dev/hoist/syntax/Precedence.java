package dev.hoist.syntax;

/** The levels of the infix operators, loosest first. They are OCaml's, with the stream operators placed as in Zelus. */
enum Precedence {
    /** Not an infix operator. */
    NONE,
    ARROW,
    OR,
    AND,
    COMPARISON,
    CONS,
    SUM,
    PRODUCT,
    POWER;

    static Precedence of(Token token) {
        if (token.kind() != Token.Kind.SYMBOL) {
            return NONE;
        }
        return switch (token.text()) {
            case "->" -> ARROW;
            case "||", "or" -> OR;
            case "&&", "&" -> AND;
            // OCaml ranks an operator by its first character, and files written for ProbZelus rely on that.
            case "=", "<>", "!=", "<", "<=", ">", ">=", "$*~" -> COMPARISON;
            case "::" -> CONS;
            case "+", "-", "+.", "-.", "+@", "-@", "+~", "-~", "+@~" -> SUM;
            case "*", "/", "*.", "/.", "mod", "*@", "$*", "*~", "/~", "*@~" -> PRODUCT;
            case "**" -> POWER;
            default -> NONE;
        };
    }

    boolean isTighterThan(Precedence other) {
        return compareTo(other) > 0;
    }
}
