package dev.hoist.syntax;

import dev.hoist.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the equations of a {@code let} or a {@code where}. */
final class EquationParser {
    private final TokenCursor in;
    private final ExpressionParser expressions;

    EquationParser(TokenCursor in, ExpressionParser expressions) {
        this.in = in;
        this.expressions = expressions;
    }

    Equation.Group group() {
        boolean recursive = in.accept("rec");
        return new Equation.Group(recursive, equations());
    }

    private List<Equation> equations() {
        in.nesting.enter(in.position());
        List<Equation> equations = new ArrayList<>();
        do {
            equations.add(equation());
        } while (in.accept("and"));
        if (in.at("init") || in.at("present") || in.at("reset") || in.at("match")) {
            throw in.missing("'and' between two equations");
        }
        in.nesting.leave();
        return equations;
    }

    private Equation equation() {
        Token first = in.peek();
        if (Lexer.isKeyword(first) && in.peek(1).is("=")) {
            throw in.reserved();
        } else if (in.accept("init")) {
            Token name = in.name("one variable's name after 'init'");
            in.expect("=", "after 'init' and its variable");
            return new Equation.Init(new Pattern.Bind(name.position(), name.text()), expressions.expression());
        } else if (in.accept("present")) {
            return present(first.position());
        } else if (in.accept("match")) {
            return match(first.position());
        } else if (in.accept("reset")) {
            List<Equation> body = equations();
            in.expect("every", "and a condition after the equations of 'reset'");
            return new Equation.Reset(first.position(), body, expressions.operation());
        } else if (in.at("rec")) {
            throw in.error("'rec' is written once, before the first equation; remove this one");
        } else if (in.at("if")) {
            throw in.error("'if' is not an equation; write 'x = if ...', or 'present c -> do ... done'");
        } else if (in.peek(1).kind() == Kind.NAME) {
            refuseZelusForms(first);
        }
        return definition();
    }

    private void refuseZelusForms(Token first) {
        if (first.isName("der")) {
            throw in.error("'der' and hybrid nodes are not supported; step the state with 'pre' and a time step");
        } else if (first.isName("emit")) {
            throw in.error("'emit' is not supported, since only inputs are signals; use a bool and a value");
        } else if (first.isName("next")) {
            throw in.error("'next' is not supported; write 'x = first fby e'");
        }
    }

    Equation.Define definition() {
        if (!expressions.startsAtom() && !in.at("automaton")) {
            throw in.missing("an equation, such as 'x = ...'");
        }
        SourceExpr left = expressions.leftSide();
        TypeExpr type = in.accept(":") ? expressions.types.type() : null;
        if (!in.at("=")
                && left instanceof SourceExpr.Apply call
                && call.function() instanceof SourceExpr.Name name
                && (name.text().equals("observe") || name.text().equals("factor"))) {
            throw new SourceError(
                    left.position(), "an equation needs a left side; write '() = " + name.text() + " ...'");
        }
        in.expect("=", "after the left side of the equation");
        if (left instanceof SourceExpr.Apply call) {
            Pattern function = Patterns.from(call.function());
            List<Pattern> parameters = Patterns.from(call.arguments());
            return new Equation.Define(function, new SourceExpr.Fun(left.position(), parameters, rightSide(type)));
        }
        return new Equation.Define(Patterns.from(left), rightSide(type));
    }

    private SourceExpr rightSide(@Nullable TypeExpr type) {
        SourceExpr value = expressions.expression();
        return type == null ? value : new SourceExpr.Annotated(value.position(), value, type);
    }

    private Equation present(Position position) {
        List<SourceExpr> conditions = new ArrayList<>();
        List<List<Equation>> branches = new ArrayList<>();
        boolean barred = in.accept("|");
        do {
            conditions.add(expressions.presentCondition());
            branches.add(branch());
        } while (in.accept("|"));
        branches.add(in.accept("else") ? branch() : List.of());
        expressions.endPresent(barred);
        return new Equation.Present(position, conditions, branches);
    }

    private Equation match(Position position) {
        SourceExpr subject = expressions.matchSubject();
        List<List<SourceExpr>> cases = new ArrayList<>();
        List<List<Equation>> branches = new ArrayList<>();
        do {
            cases.add(expressions.matchCases());
            branches.add(branch());
        } while (in.accept("|"));
        in.accept("end");
        return new Equation.Match(position, subject, cases, branches);
    }

    private List<Equation> branch() {
        Token opening = in.peek();
        if (!in.accept("do")) {
            throw in.missing("'do ... done' around this branch's equations (for a value, write 'x = present ...')");
        }
        List<Equation> equations = in.at("done") ? List.of() : equations();
        in.close("done", opening);
        return equations;
    }
}
