package dev.hoist.syntax;

import java.util.ArrayList;
import java.util.List;

/** Patterns are parsed as expressions, because {@code present s(p)} reads the same as a call until names are known. */
public final class Patterns {
    private Patterns() {}

    /** The pattern that is written like this expression. */
    public static Pattern from(SourceExpr expr) {
        Position at = expr.position();
        if (expr instanceof SourceExpr.Name name && isPlain(name.text())) {
            return name.text().equals("_") ? new Pattern.Ignore(at) : new Pattern.Bind(at, name.text());
        } else if (expr instanceof SourceExpr.Tuple tuple) {
            return new Pattern.Tuple(at, from(tuple.items()));
        } else if (expr instanceof SourceExpr.RecordOf fields) {
            return new Pattern.Fields(at, fields.fields(), from(fields.items()));
        } else if (expr instanceof SourceExpr.Annotated annotated) {
            return new Pattern.Annotated(at, from(annotated.value()), annotated.type());
        } else if (expr instanceof SourceExpr.Constructor constructor) {
            throw capitalised(at, constructor.text());
        }
        throw new SourceError(at, "only names can be defined here; write a name, '_', '()' or a tuple of them");
    }

    static List<Pattern> from(List<SourceExpr> exprs) {
        List<Pattern> patterns = new ArrayList<>();
        for (SourceExpr expr : exprs) {
            patterns.add(from(expr));
        }
        return patterns;
    }

    /** The variables of a pattern, from left to right. */
    public static List<Pattern.Bind> variables(Pattern pattern) {
        List<Pattern.Bind> found = new ArrayList<>();
        collect(List.of(pattern), found);
        return found;
    }

    private static void collect(List<Pattern> patterns, List<Pattern.Bind> found) {
        for (Pattern pattern : patterns) {
            if (pattern instanceof Pattern.Bind bind) {
                found.add(bind);
            } else if (pattern instanceof Pattern.Tuple tuple) {
                collect(tuple.items(), found);
            } else if (pattern instanceof Pattern.Fields fields) {
                collect(fields.items(), found);
            } else if (pattern instanceof Pattern.Annotated annotated) {
                collect(List.of(annotated.pattern()), found);
            }
        }
    }

    /** Whether this is neither an operator nor a name in a module. */
    static boolean isPlain(String name) {
        return Character.isLowerCase(name.charAt(0)) || name.charAt(0) == '_';
    }

    static SourceError capitalised(Position position, String name) {
        return new SourceError(
                position,
                Quoting.quote(name) + " starts with a capital, which is for the cases of an enumeration;"
                        + " start the name with a small letter");
    }
}
