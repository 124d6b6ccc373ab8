package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites Gaussians as sums of no more independent ones than themselves, by Thornton's weighted Gram-Schmidt. That sums
 * out all their other ancestors at once, with a third of the work of swaps and a single division for each.
 */
final class Orthogonaliser {
    /** A variance below this is about to underflow, and nothing is divided by it. */
    private static final Num LEAST_PIVOT = Num.of(1e-290);

    private final SymbolicState state;

    /** The variances of the ancestors' noises. A form has a weight for each, and then its mean. */
    private final List<Num> variances = new ArrayList<>();

    private final Map<RandomVariable, Num[]> forms = new HashMap<>();
    private final int mean;

    private Orthogonaliser(SymbolicState state, List<RandomVariable> ancestors) {
        this.state = state;
        this.mean = ancestors.size();
        for (RandomVariable variable : ancestors) {
            Law law = state.law(variable);
            Num variance = ((Constant) law.parameter(1)).number();
            Num[] form = formOf(law.parameter(0));
            form[variances.size()] = variance.is(0) ? Num.ZERO : Num.ONE;
            variances.add(variance);
            forms.put(variable, form);
        }
    }

    /**
     * Expressions with the same joint law, over new variables; null unless these and their ancestors are plain
     * Gaussians.
     */
    static @Nullable List<Expr> rewrite(SymbolicState state, List<Expr> expressions) {
        List<RandomVariable> ancestors = state.topologicalOrder(RandomVariable.in(expressions));
        boolean plain = ancestors.stream().map(state::law).allMatch(law -> Chain.isLinear(state, law));
        return plain ? new Orthogonaliser(state, ancestors).triangular(expressions) : null;
    }

    private Num[] formOf(Expr expr) {
        Num[] form = new Num[mean + 1];
        Arrays.fill(form, Num.ZERO);
        if (!(expr instanceof Affine affine)) {
            form[mean] = ((Constant) expr).number();
            return form;
        }
        form[mean] = affine.offset();
        state.budget().spend((long) affine.terms().size() * form.length);
        for (Affine.Term term : affine.terms()) {
            Num[] parent =
                    Objects.requireNonNull(forms.get(term.atom().variables().get(0)));
            Arrays.setAll(form, i -> form[i].plus(term.coefficient().times(parent[i])));
        }
        return form;
    }

    private List<Expr> triangular(List<Expr> expressions) {
        List<Num[]> rows = expressions.stream().map(this::formOf).toList();
        List<List<Affine.Term>> terms = new ArrayList<>();
        rows.forEach(row -> terms.add(new ArrayList<>()));
        List<Expr> rewritten = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            Num[] pivot = rows.get(i);
            Num[] weighted = new Num[mean];
            Arrays.setAll(weighted, noise -> variances.get(noise).times(pivot[noise]));
            Num variance = dot(pivot, weighted);
            if (!variance.is(0)) {
                Atom own = new Atom.Reference(
                        state.add(
                                Law.of(Gaussian.FAMILY, Constant.ZERO, new Constant(variance)),
                                expressions.get(i).variables().get(0).origin(),
                                0),
                        0);
                terms.get(i).add(new Affine.Term(Num.ONE, own));
                Num inverse = LEAST_PIVOT.less(variance).overOr(variance, Num.ZERO);
                for (int later = i + 1; later < rows.size(); later++) {
                    terms.get(later).add(new Affine.Term(project(rows.get(later), pivot, weighted, inverse), own));
                }
            }
            rewritten.add(Affine.of(pivot[mean], terms.get(i)));
        }
        return rewritten;
    }

    /** Takes the pivot's share out of a row, and gives it. */
    private Num project(Num[] row, Num[] pivot, Num[] weighted, Num inverse) {
        state.budget().spend(mean);
        Num share = dot(row, weighted).times(inverse);
        for (int noise = 0; noise < mean; noise++) {
            row[noise] = row[noise].minus(share.times(pivot[noise]));
        }
        return share;
    }

    private Num dot(Num[] row, Num[] weighted) {
        Num sum = Num.ZERO;
        for (int noise = 0; noise < mean; noise++) {
            sum = sum.plus(row[noise].times(weighted[noise]));
        }
        return sum;
    }
}
