package dev.hoist.syntax;

import dev.hoist.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/** Parses the expressions of one declaration, by precedence climbing. */
final class ExpressionParser {
    final TypeParser types;
    final EquationParser equations;
    private final TokenCursor in;

    /** Whether a {@code ;} ends an item of an array, a list or a record, where otherwise it joins two steps. */
    private boolean inItems;

    private int openMatches;

    ExpressionParser(TokenCursor in) {
        this.in = in;
        this.types = new TypeParser(in, this);
        this.equations = new EquationParser(in, this);
    }

    /** An expression of any form. */
    SourceExpr expression() {
        SourceExpr body = block();
        return in.accept("where") ? new SourceExpr.Block(body.position(), List.of(equations.group()), body) : body;
    }

    /** An expression with no bare comma. */
    SourceExpr operation() {
        return infix(Precedence.NONE);
    }

    SourceExpr leftSide() {
        return tuple(Precedence.COMPARISON);
    }

    List<Pattern> parameters() {
        List<Pattern> parameters = new ArrayList<>();
        while (startsAtom()) {
            parameters.add(Patterns.from(atom()));
        }
        return parameters;
    }

    private SourceExpr block() {
        Position start = in.position();
        List<Equation.Group> groups = new ArrayList<>();
        while (true) {
            if (in.at("let")) {
                Token let = in.peek();
                if (in.peek(1).is("proba") || in.peek(1).is("node")) {
                    throw in.error("the declaration before this one is unfinished; it needs a result");
                }
                in.next();
                groups.add(equations.group());
                in.close("in", let);
                continue;
            }
            SourceExpr value = tuple(Precedence.NONE);
            if (inItems || !in.at(";")) {
                return groups.isEmpty() ? value : new SourceExpr.Block(start, groups, value);
            }
            if (in.peek(1).is("and")
                    || in.peek(1).kind() == Kind.END
                    || in.peek(2).is("proba")) {
                throw in.error("nothing ends with ';' in a model; remove it");
            }
            in.next();
            Pattern unit = new Pattern.Tuple(value.position(), List.of());
            groups.add(new Equation.Group(false, List.of(new Equation.Define(unit, value))));
        }
    }

    private SourceExpr tuple(Precedence above) {
        List<SourceExpr> items = new ArrayList<>();
        do {
            items.add(infix(above));
        } while (in.accept(","));
        return items.size() == 1
                ? items.get(0)
                : new SourceExpr.Tuple(items.get(0).position(), items);
    }

    private SourceExpr infix(Precedence above) {
        in.nesting.enter(in.position());
        SourceExpr left = prefix();
        while (Precedence.of(in.peek()).isTighterThan(above)) {
            Precedence level = Precedence.of(in.peek());
            if (level == Precedence.ARROW) {
                left = new SourceExpr.Arrow(in.next().position(), left, operation());
                continue;
            }
            List<SourceExpr> operands = new ArrayList<>(List.of(left));
            List<SourceExpr.Name> operators = new ArrayList<>();
            while (Precedence.of(in.peek()) == level) {
                refuseRunOnEquation(operands.get(operands.size() - 1));
                if (!operators.isEmpty()
                        && isOrdering(operators.get(0).text())
                        && isOrdering(in.peek().text())) {
                    throw in.error("comparisons do not chain; write 'a < b && b < c'");
                }
                operators.add(name(in.next()));
                operands.add(infix(level == Precedence.POWER ? Precedence.PRODUCT : level));
            }
            left = new SourceExpr.Chain(left.position(), operands, operators);
        }
        in.nesting.leave();
        return left;
    }

    private static boolean isOrdering(String operator) {
        return !operator.equals("<>") && (operator.startsWith("<") || operator.startsWith(">"));
    }

    /**
     * Catches a missing {@code and}. Without one, the next equation's left side parses as an argument and its {@code =}
     * as a comparison, and the error would be obscure.
     */
    private void refuseRunOnEquation(SourceExpr left) {
        SourceExpr last = left;
        while (last instanceof SourceExpr.Chain chain) {
            last = chain.operands().get(chain.operands().size() - 1);
        }
        if (in.at("=") && last instanceof SourceExpr.Apply call) {
            Position argument =
                    call.arguments().get(call.arguments().size() - 1).position();
            if (argument.line() > call.position().line()
                    && argument.line() == in.position().line()) {
                throw new SourceError(argument, "expected 'and' between two equations; add it here");
            }
        }
    }

    private SourceExpr prefix() {
        if (!in.at("-") && !in.at("-.")) {
            return followedBy();
        }
        Token minus = in.next();
        in.nesting.enter(minus.position());
        SourceExpr operand = in.at("-") || in.at("-.") ? prefix() : control();
        in.nesting.leave();
        if (in.at("fby")) {
            throw new SourceError(
                    minus.position(), "it is unclear what this minus applies to; write '(-a) fby b' or '-(a fby b)'");
        }
        if (operand instanceof SourceExpr.Numeral number) {
            return new SourceExpr.Numeral(minus.position(), 0 - number.value(), number.whole() && minus.is("-"));
        }
        return call(minus.position(), "~" + minus.text(), List.of(operand));
    }

    private SourceExpr followedBy() {
        SourceExpr first = control();
        if (!in.at("fby")) {
            return first;
        }
        Position position = in.next().position();
        return new SourceExpr.FollowedBy(position, first, infix(Precedence.POWER));
    }

    /** The forms that start with a keyword, or else an application. */
    private SourceExpr control() {
        Token token = in.peek();
        Position at = token.position();
        if (in.at("let")) {
            return block();
        } else if (in.accept("if")) {
            return conditional(at);
        } else if (in.accept("present")) {
            return present(at);
        } else if (in.accept("match")) {
            return match(at);
        } else if (in.accept("reset")) {
            SourceExpr body = expression();
            in.expect("every", "and a condition after the body of 'reset'");
            return new SourceExpr.Reset(at, body, operation());
        } else if (in.accept("fun")) {
            List<Pattern> parameters = parameters();
            if (parameters.isEmpty()) {
                throw in.missing("a parameter after 'fun'");
            }
            in.expect("->", "after the parameters of 'fun'");
            return new SourceExpr.Fun(at, parameters, block());
        } else if (in.accept("pre") || in.accept("not")) {
            in.nesting.enter(at);
            SourceExpr operand = control();
            in.nesting.leave();
            return token.is("pre") ? new SourceExpr.Pre(at, operand) : call(at, "not", List.of(operand));
        } else if (in.at("automaton")) {
            throw in.error(
                    "automata are not supported; keep the mode in an enumeration, and 'match' on its last value");
        }
        SourceExpr function = postfix();
        List<SourceExpr> arguments = new ArrayList<>();
        while (startsAtom() || in.at("pre")) {
            arguments.add(in.at("pre") ? new SourceExpr.Pre(in.next().position(), postfix()) : postfix());
        }
        return arguments.isEmpty() ? function : new SourceExpr.Apply(function.position(), function, arguments);
    }

    private SourceExpr conditional(Position at) {
        SourceExpr condition = operation();
        in.expect("then", "after the condition of 'if'");
        SourceExpr first = operation();
        boolean bareTuple = in.at(",");
        SourceExpr then = bareTuple ? restOfTuple(first) : first;
        if (!in.accept("else")) {
            throw in.peek().kind() == Kind.INVALID
                    ? in.missing("'else'")
                    : new SourceError(
                            at,
                            "this 'if' has no 'else'; add one, or write 'present c -> ...' to act only when c holds");
        }
        return new SourceExpr.If(at, condition, then, otherwise(bareTuple));
    }

    private SourceExpr present(Position at) {
        List<SourceExpr> conditions = new ArrayList<>();
        List<SourceExpr> branches = new ArrayList<>();
        boolean barred = in.accept("|");
        boolean bareTuple;
        do {
            conditions.add(presentCondition());
            if (in.at("do")) {
                throw in.error(
                        "'do' is for a 'present' that is an equation by itself; remove what stands before 'present'");
            }
            SourceExpr first = operation();
            bareTuple = in.at(",");
            branches.add(bareTuple ? restOfTuple(first) : first);
        } while ((barred || openMatches == 0) && in.accept("|"));
        SourceExpr otherwise = in.accept("else") ? otherwise(bareTuple) : null;
        endPresent(barred);
        return new SourceExpr.Present(at, conditions, branches, otherwise);
    }

    /** An {@code else} takes in commas only if the other side did, so that {@code (if c then a else b, v)} is a pair. */
    private SourceExpr otherwise(boolean bareTuple) {
        return bareTuple ? tuple(Precedence.NONE) : operation();
    }

    private SourceExpr restOfTuple(SourceExpr first) {
        List<SourceExpr> items = new ArrayList<>(List.of(first));
        while (in.accept(",")) {
            items.add(operation());
        }
        return new SourceExpr.Tuple(first.position(), items);
    }

    SourceExpr presentCondition() {
        SourceExpr condition = infix(Precedence.ARROW);
        in.expect("->", "after the condition of 'present'");
        return condition;
    }

    /** The {@code end} of a {@code present} is optional, so inside a {@code match} it is left for the match. */
    void endPresent(boolean barred) {
        if (barred || openMatches == 0) {
            in.accept("end");
        }
    }

    private SourceExpr match(Position at) {
        SourceExpr subject = matchSubject();
        List<List<SourceExpr>> cases = new ArrayList<>();
        List<SourceExpr> branches = new ArrayList<>();
        openMatches++;
        do {
            cases.add(matchCases());
            branches.add(block());
        } while (in.accept("|"));
        openMatches--;
        in.accept("end");
        return new SourceExpr.Match(at, subject, cases, branches);
    }

    SourceExpr matchSubject() {
        SourceExpr subject = tuple(Precedence.NONE);
        in.expect("with", "after the subject of 'match'");
        in.accept("|");
        return subject;
    }

    List<SourceExpr> matchCases() {
        List<SourceExpr> cases = new ArrayList<>();
        do {
            cases.add(tuple(Precedence.ARROW));
        } while (in.accept("|"));
        in.expect("->", "after the case");
        return cases;
    }

    private SourceExpr postfix() {
        SourceExpr value = atom();
        while (in.at(".")) {
            Position dot = in.next().position();
            if (in.at("(")) {
                value = new SourceExpr.Apply(value.position(), new SourceExpr.Name(dot, ".()"), List.of(value, atom()));
            } else {
                value = new SourceExpr.Field(
                        value.position(), value, name(in.name("a field's name or '(index)' after '.'")));
            }
        }
        return value;
    }

    boolean startsAtom() {
        Token token = in.peek();
        return switch (token.kind()) {
            case NAME, CONSTRUCTOR, INTEGER, FLOAT -> true;
            case INVALID, END -> false;
            case SYMBOL ->
                switch (token.text()) {
                    case "(", "[", "[|", "{", "true", "false", "last" -> true;
                    default -> false;
                };
        };
    }

    private SourceExpr atom() {
        if (!startsAtom()) {
            throw in.missing("a value after " + in.peek(-1).describe());
        }
        Token token = in.next();
        Position at = token.position();
        return switch (token.kind()) {
            case NAME -> name(token);
            case CONSTRUCTOR ->
                new SourceExpr.Constructor(
                        at, token.text().substring(token.text().lastIndexOf('.') + 1));
            case INTEGER, FLOAT ->
                new SourceExpr.Numeral(at, Double.parseDouble(token.text()), token.kind() == Kind.INTEGER);
            default ->
                switch (token.text()) {
                    case "true", "false" -> new SourceExpr.Truth(at, token.is("true"));
                    case "last" -> last(at);
                    default -> bracketed(token);
                };
        };
    }

    private SourceExpr last(Position at) {
        boolean wrapped = in.accept("(");
        if (in.peek().kind() != Kind.NAME || (wrapped && !in.peek(1).is(")"))) {
            throw in.error("'last' takes a variable's name; for the past of any other value, use 'pre'");
        }
        SourceExpr.Name variable = name(in.next());
        if (wrapped) {
            in.next();
        }
        return new SourceExpr.Last(at, variable);
    }

    private SourceExpr bracketed(Token opening) {
        boolean outerItems = inItems;
        int outerMatches = openMatches;
        inItems = !opening.is("(");
        openMatches = 0;
        SourceExpr value = switch (opening.text()) {
            case "(" -> parenthesised(opening);
            case "[" -> new SourceExpr.ListOf(opening.position(), items(opening, "]"));
            case "[|" -> new SourceExpr.ArrayOf(opening.position(), items(opening, "|]"));
            default -> fields(opening);
        };
        inItems = outerItems;
        openMatches = outerMatches;
        return value;
    }

    private SourceExpr parenthesised(Token opening) {
        if (in.accept(")")) {
            return new SourceExpr.Tuple(opening.position(), List.of());
        }
        if (Precedence.of(in.peek()).isTighterThan(Precedence.ARROW)
                && in.peek(1).is(")")) {
            Token operator = in.next();
            in.next();
            return name(operator);
        }
        SourceExpr value = expression();
        if (in.accept(":")) {
            value = new SourceExpr.Annotated(value.position(), value, types.type());
            if (in.at(",")) {
                throw in.error("an annotation needs its own parentheses, as in '((a : int), (b : float))'");
            }
        }
        in.close(")", opening);
        return value instanceof SourceExpr.Tuple tuple
                ? new SourceExpr.Tuple(opening.position(), tuple.items())
                : value;
    }

    private List<SourceExpr> items(Token opening, String closing) {
        List<SourceExpr> items = new ArrayList<>();
        while (!in.at(closing)) {
            SourceExpr item = operation();
            if (in.at(",")) {
                throw in.error("items are separated by ';', not ','; if the item is a tuple, put it in parentheses");
            }
            items.add(item);
            if (!in.accept(";")) {
                break;
            }
        }
        in.close(closing, opening);
        return items;
    }

    private SourceExpr fields(Token opening) {
        List<SourceExpr.Name> fields = new ArrayList<>();
        List<SourceExpr> items = new ArrayList<>();
        do {
            SourceExpr.Name field = name(in.name("the name of a field"));
            fields.add(field);
            items.add(in.accept("=") ? operation() : field);
            if (in.at(",")) {
                throw in.error("fields are separated by ';', not ','; if the value is a tuple, put it in parentheses");
            }
        } while (in.accept(";") && !in.at("}"));
        in.close("}", opening);
        return new SourceExpr.RecordOf(opening.position(), fields, items);
    }

    private static SourceExpr.Name name(Token token) {
        return new SourceExpr.Name(token.position(), token.text());
    }

    private static SourceExpr call(Position position, String function, List<SourceExpr> arguments) {
        return new SourceExpr.Apply(position, new SourceExpr.Name(position, function), arguments);
    }
}
