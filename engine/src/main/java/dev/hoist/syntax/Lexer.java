package dev.hoist.syntax;

import dev.hoist.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Splits the source into tokens. Bad text becomes an invalid token rather than an error, since it may be in a
 * declaration that the model never uses.
 */
final class Lexer {
    private static final int BYTE_ORDER_MARK = 0xFEFF;
    private static final int NO_BREAK_SPACE = 0xA0;
    private static final int LONGEST_SYMBOL = 3;
    private static final int LONGEST_NAME = 255;
    private static final double LARGEST_EXACT_INT = 0x1p53;

    private static final Set<String> KEYWORDS = Set.of(
            "let",
            "rec",
            "and",
            "where",
            "in",
            "node",
            "proba",
            "fun",
            "if",
            "then",
            "else",
            "present",
            "match",
            "with",
            "end",
            "do",
            "done",
            "reset",
            "every",
            "init",
            "last",
            "pre",
            "fby",
            "type",
            "open",
            "true",
            "false",
            "mod",
            "or",
            "not",
            "automaton");

    private static final Set<String> SYMBOLS = Set.of(
            "(", ")", "[", "]", "[|", "|]", "{", "}", ",", ";", ";;", ":", "::", ".", "|", "->", "=", "<>", "!=", "<",
            "<=", ">", ">=", "&&", "||", "&", "+", "-", "*", "/", "+.", "-.", "*.", "/.", "**", "*@", "+@", "-@", "$*",
            "+~", "-~", "*~", "/~", "+@~", "*@~", "$*~");

    private final String source;
    private final List<Token> tokens = new ArrayList<>();
    private int offset;
    private int line = 1;
    private int column = 1;

    private Lexer(String source) {
        this.source = source;
        this.offset = at(0) == BYTE_ORDER_MARK ? 1 : 0;
    }

    static List<Token> tokens(String source) {
        return new Lexer(source).run();
    }

    static boolean isKeyword(Token token) {
        return token.kind() == Kind.SYMBOL && KEYWORDS.contains(token.text());
    }

    private List<Token> run() {
        Position afterLast = here();
        while (offset < source.length()) {
            char c = at(offset);
            if (c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == '\f' || c == NO_BREAK_SPACE) {
                advanceTo(offset + 1);
            } else if (source.startsWith("(*", offset)) {
                comment();
            } else {
                token(c);
                afterLast = here();
            }
        }
        tokens.add(new Token(Kind.END, "", afterLast));
        return tokens;
    }

    private void token(char c) {
        if (isDigit(c)) {
            number();
        } else if (isLetter(c)) {
            word();
        } else if (c == '"') {
            string();
        } else if (c == '.' && isDigit(at(offset + 1))) {
            add(Kind.INVALID, "a number needs a digit before its point, as in 0.5", digits(offset + 1));
        } else {
            symbol();
        }
    }

    private void comment() {
        int depth = 0;
        int end = offset;
        do {
            if (end >= source.length()) {
                throw new SourceError(here(), "this comment is never closed; end it with '*)'");
            } else if (source.startsWith("(*", end)) {
                depth++;
                end += 2;
            } else if (source.startsWith("*)", end)) {
                depth--;
                end += 2;
            } else {
                end++;
            }
        } while (depth > 0);
        advanceTo(end);
    }

    private void string() {
        int end = offset + 1;
        while (end < source.length() && at(end) != '"' && at(end) != '\n') {
            end += at(end) == '\\' ? 2 : 1;
        }
        add(
                Kind.INVALID,
                "a model has no strings; for a choice among names, declare 'type t = A | B'",
                Math.min(end + 1, source.length()));
    }

    private void number() {
        int whole = digits(offset);
        int end = at(whole) == '.' ? digits(whole + 1) : whole;
        int mantissa = end;
        if (at(end) == 'e' || at(end) == 'E') {
            int first = at(end + 1) == '+' || at(end + 1) == '-' ? end + 2 : end + 1;
            end = isDigit(at(first)) ? digits(first) : end;
        }
        if (isLetter(at(end))) {
            end = wordEnd(end);
            String text = Quoting.quote(source.substring(offset, end));
            add(Kind.INVALID, text + " is not a number; write numbers as 3, 0.5 or 2.5e-3, and products with '*'", end);
            return;
        }
        String text = source.substring(offset, end).replace("_", "");
        double value = Double.parseDouble(text);
        if (Double.isInfinite(value) || (value == 0 && hasNonZeroDigit(mantissa))) {
            add(Kind.INVALID, Quoting.quote(text) + " is out of range; a float lies between 5e-324 and 1.8e308", end);
        } else if (end == whole && (value > LARGEST_EXACT_INT || Long.parseLong(text) > (long) LARGEST_EXACT_INT)) {
            add(Kind.INVALID, Quoting.quote(text) + " is past the largest int, 2^53; add a '.' to make a float", end);
        } else {
            add(end == whole ? Kind.INTEGER : Kind.FLOAT, text, end);
        }
    }

    private boolean hasNonZeroDigit(int end) {
        for (int i = offset; i < end; i++) {
            if (isDigit(at(i)) && at(i) != '0') {
                return true;
            }
        }
        return false;
    }

    private void word() {
        int start = offset;
        int end = wordEnd(start);
        while (isCapital(at(start)) && at(end) == '.' && isLetter(at(end + 1))) {
            start = end + 1;
            end = wordEnd(start);
        }
        if (end - offset > LONGEST_NAME) {
            add(Kind.INVALID, "a name has at most " + LONGEST_NAME + " characters; shorten this one", end);
            return;
        }
        String text = source.substring(offset, end);
        add(isCapital(at(start)) ? Kind.CONSTRUCTOR : KEYWORDS.contains(text) ? Kind.SYMBOL : Kind.NAME, text, end);
    }

    private void symbol() {
        for (int end = Math.min(offset + LONGEST_SYMBOL, source.length()); end > offset; end--) {
            String text = source.substring(offset, end);
            String advice = adviceOn(text);
            if (advice != null || SYMBOLS.contains(text)) {
                add(advice == null ? Kind.SYMBOL : Kind.INVALID, advice == null ? text : advice, end);
                return;
            }
        }
        int end = source.offsetByCodePoints(offset, 1);
        String text = Quoting.quote(source.substring(offset, end));
        add(Kind.INVALID, "the character " + text + " has no meaning outside a comment; remove or retype it", end);
    }

    /** What to say to someone who brings an operator from another language. */
    private static @Nullable String adviceOn(String text) {
        return switch (text) {
            case "==" -> "'==' is not an operator; compare with '='";
            case "^" -> "'^' is not an operator; write a power as 'x ** 2.'";
            case "%" -> "'%' is not an operator; write a remainder as 'a mod b'";
            case "!" -> "'!' is not an operator; negate with 'not'";
            case "@" -> "'@' is not an operator; multiply matrices with '*@', and join lists with 'List.append'";
            case "~" -> "'~' is not an operator; write 'x = sample (d)' or '() = observe (d, x)'";
            case ":=", "+=" -> "a variable cannot be assigned to; define it from its past, as in 'x = 0 -> pre x + 1'";
            case "//", "/*", "#" -> "a comment is written (* like this *)";
            default -> null;
        };
    }

    private void add(Kind kind, String text, int end) {
        tokens.add(new Token(kind, text, here()));
        advanceTo(end);
    }

    private void advanceTo(int end) {
        while (offset < end) {
            int c = source.codePointAt(offset);
            offset += Character.charCount(c);
            line += c == '\n' ? 1 : 0;
            column = c == '\n' ? 1 : column + 1;
        }
    }

    private int digits(int from) {
        int end = from;
        while (isDigit(at(end)) || at(end) == '_') {
            end++;
        }
        return end;
    }

    private int wordEnd(int from) {
        int end = from;
        while (isLetter(at(end)) || isDigit(at(end)) || at(end) == '\'') {
            end++;
        }
        return end;
    }

    private Position here() {
        return new Position(line, column);
    }

    private char at(int index) {
        return index < source.length() ? source.charAt(index) : '\0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isCapital(char c) {
        return c >= 'A' && c <= 'Z';
    }

    private static boolean isLetter(char c) {
        return (c >= 'a' && c <= 'z') || isCapital(c) || c == '_';
    }
}
