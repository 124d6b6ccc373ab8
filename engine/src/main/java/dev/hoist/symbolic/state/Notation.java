package dev.hoist.symbolic.state;

import dev.hoist.distribution.Categorical;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes laws and expressions much as a model would, for people to read. */
public final class Notation {
    private static final int MAX_CELLS_SHOWN = 16;

    private final Function<RandomVariable, String> names;

    private Notation(Function<RandomVariable, String> names) {
        this.names = names;
    }

    public static String of(Law law, Function<RandomVariable, String> names) {
        Notation notation = new Notation(names);
        if (law.family() instanceof Categorical && law.isTabulated()) {
            law = Law.of(
                    law.family(),
                    IntStream.range(0, law.parameters().size())
                            .mapToObj(law::probability)
                            .toList());
        }
        if (law.isBernoulli()) {
            return "bernoulli (" + notation.expr(law.parameter(1)) + ")";
        }
        return law.family().name() + " (" + notation.join(law.parameters(), ", ") + ")";
    }

    private String join(List<Expr> expressions, String separator) {
        return expressions.stream().map(this::expr).collect(Collectors.joining(separator));
    }

    private String expr(Expr expr) {
        if (expr instanceof Constant constant) {
            return constant.number().toString();
        }
        if (expr instanceof Table table) {
            List<Expr> cells = table.cells();
            return "[| " + join(cells.subList(0, Math.min(cells.size(), MAX_CELLS_SHOWN)), "; ")
                    + (cells.size() > MAX_CELLS_SHOWN ? "; ..." : "") + " |].("
                    + table.scope().stream().map(names).collect(Collectors.joining(", ")) + ")";
        }
        if (!(expr instanceof Affine affine)) {
            return "undefined";
        }
        List<String> parts = new ArrayList<>();
        for (Affine.Term term : affine.terms()) {
            parts.add((term.coefficient().is(1) ? "" : term.coefficient() + " * ") + atom(term.atom()));
        }
        if (!affine.offset().is(0)) {
            parts.add(affine.offset().toString());
        }
        return String.join(" + ", parts);
    }

    private String atom(Atom atom) {
        if (atom instanceof Atom.Reference reference) {
            String name = names.apply(reference.variable());
            return reference.component() == 0 ? name : name + ".(" + reference.component() + ")";
        }
        Atom.Application application = (Atom.Application) atom;
        String symbol = application.operator().symbol();
        return Character.isLetter(symbol.charAt(0)) || application.operands().size() == 1
                ? symbol + " (" + join(application.operands(), ", ") + ")"
                : "((" + join(application.operands(), ") " + symbol + " (") + "))";
    }
}
