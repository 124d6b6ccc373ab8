package dev.hoist.distribution;

import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;

/** A vector of probabilities x with density proportional to the product of xᵢ^(aᵢ − 1). */
public final class Dirichlet implements Family {
    public static final Dirichlet FAMILY = new Dirichlet();

    private Dirichlet() {}

    @Override
    public String name() {
        return "dirichlet";
    }

    @Override
    public List<Parameter> parameters() {
        return List.of(new Parameter("concentration", Domain.POSITIVE));
    }

    public Num[] draw(Num[] a, DrawRecorder recorder) {
        Num[] x = new Num[a.length];
        Num greatest = Num.MINUS_INFINITY;
        for (int i = 0; i < a.length; i++) {
            x[i] = recorder.logGamma(a[i]);
            greatest = greatest.apply(Op.MAX, x[i]);
        }
        for (int i = 0; i < a.length; i++) {
            x[i] = x[i].minus(greatest).exp();
        }
        return Categorical.normalised(x);
    }

    public Num score(Num[] a, Num[] x) {
        Num score = Special.logGamma(Categorical.sum(a));
        Num onSimplex = Categorical.sumsToOne(x);
        for (int i = 0; i < a.length; i++) {
            score = score.plus(a[i].plus(-1).timesLog(x[i].log())).minus(Special.logGamma(a[i]));
            onSimplex = onSimplex.and(Num.ZERO.atMost(x[i]));
        }
        return Special.within(onSimplex, score);
    }

    /** The parameters of the beta distribution of one component. */
    public Num[] marginal(Num[] a, int component) {
        Num others = Num.ZERO;
        for (int i = 0; i < a.length; i++) {
            others = i == component ? others : others.plus(a[i]);
        }
        return new Num[] {a[component], others};
    }

    public Num mean(Num[] a, int component) {
        return a[component].over(Categorical.sum(a));
    }

    public Num covariance(Num[] a, int i, int j) {
        if (i == j) {
            return Beta.FAMILY.variance(marginal(a, i));
        }
        return mean(a, i).times(mean(a, j)).over(Categorical.sum(a).plus(1)).negate();
    }
}
