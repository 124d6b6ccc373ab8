package dev.hoist.step;

import dev.hoist.distribution.Domain;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A covariance as L·D·Lᵀ, which turns a Gaussian vector into scalar Gaussians, each given the ones before it. A singular
 * covariance gives some of them a variance of zero.
 */
final class Factorisation {
    /** A pivot below this share of its variance is rounding error, and is taken as zero. */
    private static final double NEGLIGIBLE = 4e-15;

    private static final double TOLERANCE = 1e-8;
    private static final double MAX_MULTIPLIER = 256;

    private final int size;
    /** By rows: L below the diagonal and D on it. */
    private final List<Expr> factors;

    private Factorisation(int size, List<Expr> factors) {
        this.size = size;
        this.factors = factors;
    }

    /**
     * The order in which to factorise the components. It is their own order, unless that would put a large multiplier
     * in L and so magnify rounding errors, as with a position and a velocity over a very short time. Then the largest
     * variance goes first.
     */
    static List<Integer> pivoted(List<Integer> components, List<Expr> covariance) {
        int n = components.size();
        if (!covariance.stream().allMatch(Constant.class::isInstance)) {
            return components;
        }
        Num[] c = Table.numbers(covariance);
        boolean sound = true;
        for (int i = 0; i < n * n && sound; i++) {
            sound = i / n <= i % n
                    || c[i].is(0)
                    || c[i].abs()
                            .atMost(c[i % n * (n + 1)].times(MAX_MULTIPLIER))
                            .holds();
        }
        List<Integer> order = new ArrayList<>();
        for (int i = 0; i < n; i++) {
            int place = i;
            while (!sound
                    && place > 0
                    && c[order.get(place - 1) * (n + 1)].less(c[i * (n + 1)]).isTrue()) {
                place--;
            }
            order.add(place, i);
        }
        return order.stream().map(components::get).toList();
    }

    /** The covariance is by rows. The result may be {@link #fault faulty}. */
    static Factorisation of(StepContext context, List<Expr> covariance, int size, Origin origin) {
        boolean diagonal = true;
        for (int i = 0; i < covariance.size(); i++) {
            diagonal &= i / size == i % size || Constant.is(covariance.get(i), 0);
        }
        if (diagonal) {
            return new Factorisation(size, covariance);
        }
        Atom unit = commonUnit(covariance);
        if (unit != null) {
            List<Expr> multiples = covariance.stream()
                    .map(cell -> cell instanceof Affine affine
                            ? new Constant(affine.terms().get(0).coefficient())
                            : cell)
                    .toList();
            List<Expr> factors = new ArrayList<>(of(context, multiples, size, origin).factors);
            for (int i = 0; i < factors.size(); i += size + 1) {
                factors.set(i, Algebra.multiply(factors.get(i), Affine.of(unit)));
            }
            return new Factorisation(size, factors);
        }
        String reason = "the covariance of " + origin + " depends on it";
        List<Expr> cells = new ArrayList<>(covariance);
        cells.replaceAll(cell -> context.tabulate(cell, reason));
        cells.replaceAll(context::scalar);
        if (!Table.canSpan(cells)) {
            cells.replaceAll(cell -> context.force(cell, reason));
        }
        return new Factorisation(
                size,
                Undefined.in(cells) != null
                        ? cells
                        : Table.zipAll(cells, numbers -> {
                            context.budget.spend((long) size * size * size / 3);
                            return factor(Table.numbers(numbers), size, origin.line());
                        }));
    }

    /** The unknown variance that every cell is a multiple of, if there is one. It stays symbolic, in D. */
    private static @Nullable Atom commonUnit(List<Expr> covariance) {
        Atom unit =
                covariance.get(0) instanceof Affine first ? first.terms().get(0).atom() : null;
        for (Expr cell : covariance) {
            Affine.Term term = cell instanceof Affine affine ? affine.onlyTerm() : null;
            if (!Constant.is(cell, 0) && (term == null || !term.atom().equals(unit))) {
                return null;
            }
        }
        return unit;
    }

    @Nullable
    Undefined fault() {
        return Undefined.in(factors);
    }

    Expr variance(int component) {
        return factors.get(component * size + component);
    }

    /** The next component's mean given the earlier ones. An innovation is a component less its conditional mean. */
    Expr mean(StepContext context, Expr prior, List<Expr> innovations) {
        Expr mean = prior;
        for (int k = 0; k < innovations.size(); k++) {
            Expr weight = factors.get(innovations.size() * size + k);
            if (!Constant.is(weight, 0)) {
                mean = context.apply(
                        Operator.ADD, 0, mean, context.apply(Operator.MULTIPLY, 0, weight, innovations.get(k)));
            }
        }
        return mean;
    }

    private static List<Expr> factor(Num[] c, int n, int line) {
        Num[] f = new Num[n * n];
        Arrays.fill(f, Num.ZERO);
        for (int i = 0; i < n; i++) {
            Num variance = c[i * n + i];
            if (!Domain.NON_NEGATIVE.contains(variance)) {
                return faulty(n, line, "has a variance of " + variance + ", which must be at least 0");
            }
            for (int j = 0; j <= i; j++) {
                Num bound = variance.sqrt().times(c[j * n + j].sqrt()).times(TOLERANCE);
                Num rest = c[i * n + j];
                if (!rest.sameAs(c[j * n + i])
                        && !rest.minus(c[j * n + i]).abs().atMost(bound).holds()) {
                    return faulty(
                            n,
                            line,
                            "is not symmetric: it has " + rest + " and " + c[j * n + i] + " across from each other");
                }
                for (int k = 0; k < j; k++) {
                    rest = rest.minus(f[i * n + k].times(f[j * n + k].times(f[k * n + k])));
                }
                // Beside a pivot of zero the rest of the column must vanish too.
                Num excess = j == i
                        ? rest.negate()
                        : Num.ZERO
                                .less(f[j * n + j])
                                .select(Num.ZERO, rest.abs().times(0.1));
                if (!excess.is(0)
                        && !(j == i && rest.sameAs(variance))
                        && !excess.atMost(bound).holds()) {
                    return faulty(
                            n, line, "is not positive semi-definite: its covariances are too large for its variances");
                }
                f[i * n + j] = j < i ? rest.overOr(f[j * n + j], Num.ZERO) : pivot(rest, variance);
            }
        }
        return Arrays.stream(f).<Expr>map(Constant::new).toList();
    }

    private static Num pivot(Num rest, Num variance) {
        return rest.sameAs(variance)
                ? rest
                : variance.times(NEGLIGIBLE).less(rest).select(rest, Num.ZERO);
    }

    private static List<Expr> faulty(int n, int line, String what) {
        return Collections.nCopies(n * n, Undefined.fault(line, "the covariance of `mv_gaussian` " + what));
    }
}
