package dev.hoist.syntax;

import dev.hoist.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Parses annotations and the right side of {@code type} declarations. */
final class TypeParser {
    private final TokenCursor in;
    private final ExpressionParser expressions;

    TypeParser(TokenCursor in, ExpressionParser expressions) {
        this.in = in;
        this.expressions = expressions;
    }

    Declaration definition(Token name) {
        in.expect("=", "after the type's name");
        if (in.at("{")) {
            return recordType(name);
        }
        if (!in.accept("|") && in.peek().kind() != Kind.CONSTRUCTOR) {
            return new Declaration.AliasType(name.position(), name.text(), type());
        }
        Set<String> cases = new LinkedHashSet<>();
        do {
            if (in.peek().kind() != Kind.CONSTRUCTOR) {
                throw in.missing("a case that starts with a capital, as in 'type t = Low | High'");
            }
            addOnce(cases, in.next());
            if (in.peek().isName("of")) {
                throw in.error("a case cannot carry a value; pair the enumeration with the value in a tuple");
            }
        } while (in.accept("|"));
        return new Declaration.EnumType(name.position(), name.text(), List.copyOf(cases));
    }

    private Declaration recordType(Token name) {
        Token opening = in.next();
        Set<String> fields = new LinkedHashSet<>();
        List<TypeExpr> types = new ArrayList<>();
        do {
            addOnce(fields, in.name("the name of a field"));
            in.expect(":", "and a type after the field's name");
            types.add(type());
        } while (in.accept(";") && !in.at("}"));
        in.close("}", opening);
        return new Declaration.RecordType(name.position(), name.text(), List.copyOf(fields), types);
    }

    private static void addOnce(Set<String> names, Token name) {
        if (!names.add(name.text())) {
            throw new SourceError(name.position(), name.describe() + " appears twice in this type; remove one");
        }
    }

    TypeExpr type() {
        in.nesting.enter(in.position());
        List<TypeExpr> items = new ArrayList<>();
        do {
            items.add(applied());
        } while (in.accept("*"));
        in.nesting.leave();
        return items.size() == 1
                ? items.get(0)
                : new TypeExpr.Product(items.get(0).position(), items);
    }

    private TypeExpr applied() {
        TypeExpr type = atom();
        while (in.at("[") || in.peek().kind() == Kind.NAME) {
            if (in.at("[")) {
                type = sized(type);
            } else {
                Token name = in.next();
                type = new TypeExpr.Applied(name.position(), type, name.text());
            }
        }
        return type;
    }

    /** The first size is the outermost, so {@code float[2][3]} has two rows. */
    private TypeExpr sized(TypeExpr item) {
        List<SourceExpr> sizes = new ArrayList<>();
        while (in.at("[")) {
            Token opening = in.next();
            sizes.add(expressions.operation());
            in.close("]", opening);
        }
        TypeExpr type = item;
        for (int i = sizes.size() - 1; i >= 0; i--) {
            type = new TypeExpr.Sized(item.position(), type, sizes.get(i));
        }
        return type;
    }

    private TypeExpr atom() {
        if (in.at("(")) {
            Token opening = in.next();
            TypeExpr type = type();
            in.close(")", opening);
            return type;
        }
        if (in.peek().kind() != Kind.NAME) {
            throw in.missing("a type, such as float, int, bool or float[3]");
        }
        Token name = in.next();
        return new TypeExpr.Named(name.position(), name.text());
    }
}
