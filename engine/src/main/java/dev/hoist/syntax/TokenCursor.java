package dev.hoist.syntax;

import dev.hoist.syntax.Token.Kind;
import java.util.List;

/** The parsers' place in the tokens. */
final class TokenCursor {
    final NestingCounter nesting;
    private final List<Token> tokens;
    private int index;

    TokenCursor(List<Token> tokens, NestingCounter nesting) {
        this.tokens = tokens;
        this.nesting = nesting;
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int ahead) {
        return tokens.get(Math.max(0, Math.min(index + ahead, tokens.size() - 1)));
    }

    Token next() {
        Token token = peek();
        index++;
        return token;
    }

    Position position() {
        return peek().position();
    }

    int index() {
        return index;
    }

    void moveTo(int index) {
        this.index = index;
    }

    boolean at(String symbol) {
        return peek().is(symbol);
    }

    boolean accept(String symbol) {
        boolean found = at(symbol);
        index += found ? 1 : 0;
        return found;
    }

    /** Takes the symbol, or says what it was needed for. */
    void expect(String symbol, String purpose) {
        if (!accept(symbol)) {
            throw missing("'" + symbol + "' " + purpose);
        }
    }

    void close(String symbol, Token opening) {
        if (!accept(symbol)) {
            Position at = opening.position();
            throw missing("'" + symbol + "' to close the '" + opening.text() + "' at line " + at.line() + ", column "
                    + at.column());
        }
    }

    /** Takes a name with no module before it. */
    Token name(String what) {
        if (Lexer.isKeyword(peek())) {
            throw reserved();
        }
        if (peek().kind() == Kind.CONSTRUCTOR) {
            throw Patterns.capitalised(position(), peek().text());
        }
        if (peek().kind() != Kind.NAME || peek().text().indexOf('.') >= 0) {
            throw missing(what);
        }
        return next();
    }

    SourceError reserved() {
        return error(peek().describe() + " is a keyword, so it cannot be a name; choose another");
    }

    SourceError missing(String what) {
        return error("expected " + what + ", but found " + peek().describe());
    }

    /** An error at the next token. If that token is invalid, its own message is the better one. */
    SourceError error(String message) {
        return new SourceError(position(), peek().kind() == Kind.INVALID ? peek().text() : message);
    }
}
