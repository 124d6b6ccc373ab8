package dev.hoist.syntax;

/** A word of the source. The text of an {@code INVALID} token is the message to give if the parser needs it. */
record Token(Kind kind, String text, Position position) {
    enum Kind {
        /** Starts with a small letter or an underscore, perhaps after module names. */
        NAME,
        /** Starts with a capital. */
        CONSTRUCTOR,
        INTEGER,
        FLOAT,
        /** A keyword, an operator or punctuation. */
        SYMBOL,
        INVALID,
        END
    }

    boolean is(String symbol) {
        return kind == Kind.SYMBOL && text.equals(symbol);
    }

    boolean isName(String name) {
        return kind == Kind.NAME && text.equals(name);
    }

    String describe() {
        return kind == Kind.END ? "the end of the file" : Quoting.quote(text);
    }
}
