package dev.hoist.syntax;

import dev.hoist.syntax.Declaration.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Parses a file into its declarations. One that does not parse is kept with its error, because a ProbZelus driver may
 * use syntax that Hoist lacks, and only what the entry reaches has to be right.
 */
public final class Parser {
    private final TokenCursor in;
    private final List<Declaration> declarations = new ArrayList<>();
    private final Map<String, Extent> extents = new HashMap<>();

    /**
     * The tokens from {@code start} up to {@code end}, which define a constant.
     *
     * @param pattern the names that they define together, as in {@code let a, b = e}; empty for a plain name
     */
    record Extent(int start, int end, List<Pattern.Bind> pattern) {}

    private Parser(TokenCursor in) {
        this.in = in;
    }

    public static List<Declaration> parse(String source, int nesting) {
        return new Parser(new TokenCursor(Lexer.tokens(source), new NestingCounter(nesting))).file();
    }

    /** Where each constant of a source that has been compiled is defined. */
    static Map<String, Extent> extents(List<Token> tokens, int nesting) {
        Parser parser = new Parser(new TokenCursor(tokens, new NestingCounter(nesting)));
        parser.file();
        return parser.extents;
    }

    private List<Declaration> file() {
        while (in.peek().kind() != Token.Kind.END) {
            if (in.accept("open")) {
                if (in.peek().kind() != Token.Kind.CONSTRUCTOR) {
                    throw in.missing("a module's name after 'open'");
                }
                in.next();
            } else if (in.at("type")) {
                type();
            } else if (in.at("let")) {
                let();
            } else if (!in.accept(";;")) {
                throw in.missing("a declaration, such as 'let proba model y = ...'");
            }
        }
        return declarations;
    }

    private void type() {
        Token keyword = in.next();
        Token name = in.name("the type's name");
        int start = in.index();
        try {
            Declaration type = new ExpressionParser(in).types.definition(name);
            requireEnd();
            declarations.add(type);
        } catch (SourceError error) {
            skip(keyword, start, error);
            declarations.add(new Declaration.UnreadableType(name.position(), name.text(), error));
        }
    }

    private void let() {
        Token keyword = in.next();
        in.accept("rec");
        if (in.peek().isName("atomic") && (in.peek(1).is("node") || in.peek(1).is("proba") || isName(1))) {
            in.next();
        }
        if (in.peek().isName("static") && isName(1) && in.peek(2).is("=")) {
            in.next();
        }
        boolean hybrid = in.peek().isName("hybrid") && isName(1) && !in.peek(2).is("=");
        Position marker = hybrid ? in.next().position() : keyword.position();
        Kind kind = in.accept("proba") ? Kind.PROBA : hybrid || in.accept("node") ? Kind.NODE : Kind.FUNCTION;
        if (kind == Kind.FUNCTION) {
            in.accept("fun");
            if (in.at("(") || in.peek().isName("_") || in.peek(1).is(",")) {
                unnamed(keyword);
                return;
            }
        }
        Token name = in.name("a name for what this 'let' declares");
        int start = in.index();
        boolean constant = in.at("=") && !in.peek(1).is("fun");
        try {
            if (hybrid) {
                throw new SourceError(
                        marker, "hybrid nodes are not supported; write a 'node' that takes the time step as an input");
            }
            Declaration.Let first = definition(name, kind);
            List<Declaration> found = new ArrayList<>(List.of(first));
            while (first.kind() == Kind.CONSTANT && in.accept("and")) {
                found.add(definition(in.name("the name of another constant"), kind));
            }
            requireEnd();
            declarations.addAll(found);
        } catch (SourceError error) {
            skip(keyword, start, error);
            declarations.add(new Declaration.Unreadable(name.position(), name.text(), kind, error));
        }
        if (constant && kind == Kind.FUNCTION) {
            refuseStrayScoring(keyword, start);
        }
    }

    private Declaration.Let definition(Token name, Kind kind) {
        ExpressionParser expressions = new ExpressionParser(in);
        List<Pattern> parameters = expressions.parameters();
        if (parameters.isEmpty() && kind != Kind.FUNCTION) {
            throw in.missing("the inputs of " + name.describe() + ", or '()' if it has none");
        }
        TypeExpr type = in.accept(":") ? expressions.types.type() : null;
        in.expect("=", "before the definition of " + name.describe());
        int start = in.index();
        SourceExpr body = expressions.expression();
        extents.put(name.text(), new Extent(start, in.index(), List.of()));
        if (type != null) {
            body = new SourceExpr.Annotated(body.position(), body, type);
        }
        if (parameters.isEmpty() && body instanceof SourceExpr.Fun fun) {
            return new Declaration.Let(name.position(), name.text(), kind, fun.parameters(), fun.body());
        }
        return new Declaration.Let(
                name.position(), name.text(), parameters.isEmpty() ? Kind.CONSTANT : kind, parameters, body);
    }

    /** {@code let a, b = e} declares a constant for each name, and a driver's {@code let () = e} declares nothing. */
    private void unnamed(Token keyword) {
        int start = in.index();
        try {
            Equation.Define equation = new ExpressionParser(in).equations.definition();
            requireEnd();
            List<Equation.Group> groups = List.of(new Equation.Group(false, List.of(equation)));
            List<Pattern.Bind> binds = Patterns.variables(equation.pattern());
            for (Pattern.Bind bind : binds) {
                extents.put(bind.name(), new Extent(start, in.index(), binds));
                SourceExpr body = new SourceExpr.Block(
                        bind.position(), groups, new SourceExpr.Name(bind.position(), bind.name()));
                declarations.add(new Declaration.Let(bind.position(), bind.name(), Kind.CONSTANT, List.of(), body));
            }
        } catch (SourceError error) {
            skip(keyword, start, error);
            for (int i = start - in.index(); i < 0 && !in.peek(i).is("="); i++) {
                Token name = in.peek(i);
                if (name.kind() == Token.Kind.NAME) {
                    declarations.add(new Declaration.Unreadable(name.position(), name.text(), Kind.CONSTANT, error));
                }
            }
        }
        refuseStrayScoring(keyword, start);
    }

    /** Refuses {@code observe} or {@code factor} in a top-level constant, which would be dropped without an error. */
    private void refuseStrayScoring(Token keyword, int start) {
        for (int i = start - in.index(); i < 0; i++) {
            boolean scores = in.peek(i).isName("observe") || in.peek(i).isName("factor");
            if (scores
                    && (in.peek(i + 1).is("(")
                            || (in.peek(i - 1).is("=") && in.peek(i - 2).is(")")))) {
                throw new SourceError(
                        keyword.position(),
                        "this 'let' starts a new declaration, so its "
                                + in.peek(i).describe() + " is outside the model; write 'and' in place of 'let'");
            }
        }
    }

    private void requireEnd() {
        Token token = in.peek();
        if (token.kind() == Token.Kind.END || startsDeclaration() || token.is(";;")) {
            return;
        }
        if (token.is("and") || token.is("rec") || token.is("init")) {
            throw in.error(token.describe() + " is out of place; a model's equations are written"
                    + " 'result where rec a = ... and b = ...'");
        }
        throw in.error(token.describe() + " does not continue what comes before it; remove it, or add what is missing");
    }

    /** Moves to the next declaration: one that is indented no further than this one, or that can be nothing else. */
    private void skip(Token keyword, int start, SourceError error) {
        if (error.pastLimit()) {
            throw error;
        }
        in.nesting.restart();
        in.moveTo(Math.max(start, in.index() - 1));
        while (in.peek().kind() != Token.Kind.END) {
            boolean outer = in.position().column() <= keyword.position().column();
            if (startsDeclaration()
                    && (outer
                            || !in.at("let")
                            || in.peek(1).is("proba")
                            || in.peek(1).is("node"))) {
                return;
            }
            in.next();
        }
    }

    private boolean startsDeclaration() {
        return in.at("let")
                || (in.at("type") && isName(1))
                || (in.at("open") && in.peek(1).kind() == Token.Kind.CONSTRUCTOR);
    }

    private boolean isName(int ahead) {
        return in.peek(ahead).kind() == Token.Kind.NAME;
    }
}
