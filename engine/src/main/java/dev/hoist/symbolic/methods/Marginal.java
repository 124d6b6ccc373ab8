package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Beta;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.Mixture;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import dev.hoist.trace.Probabilities;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An expression's marginal distribution, as a mixture with one part for each assignment of its finite ancestors. */
public final class Marginal {
    /** The distribution of {@code shift + scale · X}, or with no family the point {@code shift}. */
    public record Part(Num weight, @Nullable Univariate family, List<Num> parameters, Num shift, Num scale) {}

    private record Case(Num weight, SemiSymbolic fork, Expr expr) {}

    private final Origin output;
    private final Deque<Case> cases = new ArrayDeque<>();
    private final List<Part> parts = new ArrayList<>();

    private Marginal(Origin output) {
        this.output = output;
    }

    /** The parts of the mixture. This swaps and draws in the state, so pass a fork. */
    public static List<Part> of(SemiSymbolic fork, Expr expr, Origin output) {
        Marginal marginal = new Marginal(output);
        marginal.cases.push(new Case(Num.ONE, fork, expr));
        while (!marginal.cases.isEmpty()) {
            marginal.advance(marginal.cases.pop());
        }
        return marginal.parts;
    }

    /** Turns a case into a part, or into cases that are closer to being one. */
    private void advance(Case at) {
        SymbolicState state = at.fork.state();
        Expr expr = state.eval(at.expr);
        if (expr instanceof Undefined undefined) {
            throw undefined.toFault(output.line(), "the output " + output);
        } else if (expr instanceof Constant constant) {
            addPoint(at.weight, constant.number());
        } else if (expr instanceof Table table) {
            split(at, table.scope().get(0));
        } else if (expr.variables().size() > 1 && state.isGaussian(expr)) {
            RandomVariable sum = at.fork.assume(Law.of(Gaussian.FAMILY, expr, Constant.ZERO), output);
            cases.push(new Case(at.weight, at.fork, sum.asExpr()));
        } else {
            advance(at, (Affine) expr);
        }
    }

    private void advance(Case at, Affine affine) {
        SymbolicState state = at.fork.state();
        RandomVariable variable = affine.variables().get(0);
        if (affine.variables().size() > 1
                || affine.terms().size() > 1
                || Basis.of(variable, state.law(variable), List.of(affine)) == null) {
            at.fork.value(
                    Inference.firstNeeded(affine), "no formula gives the quantiles of an output that depends on it");
            cases.push(at);
            return;
        }
        at.fork.hoist(variable, Hoist.Pass.ALL_BUT_FINITE, null);
        Law law = Objects.requireNonNull(Basis.of(variable, state.law(variable), List.of(affine)))
                .law();
        if (!law.parents().isEmpty()) {
            split(at, law.parents().get(0));
            return;
        }
        Affine.Term term = affine.terms().get(0);
        boolean scalar = law.family() instanceof Univariate;
        Num[] parameters = scalar
                ? law.numbers()
                : Dirichlet.FAMILY.marginal(law.numbers(), ((Atom.Reference) term.atom()).component());
        Univariate family = scalar ? (Univariate) law.family() : Beta.FAMILY;
        parts.add(new Part(at.weight, family, List.of(parameters), affine.offset(), term.coefficient()));
    }

    private void split(Case at, RandomVariable variable) {
        if (!variable.isFinite() || parts.size() + cases.size() + variable.values() > Table.MAX_CELLS) {
            at.fork.value(variable, "an output is a mixture of too many parts over it");
            cases.push(at);
            return;
        }
        at.fork.hoist(variable, Hoist.Pass.ALL, null);
        Num[] probabilities = at.fork.state().law(variable).numbers();
        for (int value = 0; value < probabilities.length; value++) {
            if (!probabilities[value].is(0)) {
                SemiSymbolic given = at.fork.fork();
                given.state().intervene(variable, Num.of(value));
                cases.push(new Case(at.weight.times(Probabilities.plain(probabilities[value])), given, at.expr));
            }
        }
    }

    private void addPoint(Num weight, Num value) {
        for (int i = 0; i < Math.min(parts.size(), Mixture.MAX_LISTED); i++) {
            Part part = parts.get(i);
            if (part.family == null && part.shift.sameAs(value)) {
                parts.set(i, new Part(part.weight.plus(weight), null, List.of(), value, Num.ZERO));
                return;
            }
        }
        parts.add(new Part(weight, null, List.of(), value, Num.ZERO));
    }
}
