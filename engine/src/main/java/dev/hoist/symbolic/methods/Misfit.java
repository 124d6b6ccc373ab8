package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;

/**
 * Adds up how much more surprising a step's readings were than the model allows for. Under the model the sum drifts
 * down, so the filter can watch for a climb.
 */
public final class Misfit {
    /** A Gaussian reading's surprise averages 1. */
    private static final double ALLOWANCE = 2.5;

    private Num excess = Num.ZERO;

    public Num excess() {
        return excess;
    }

    void addReading(Num surprise) {
        excess = excess.plus(surprise.plus(-ALLOWANCE));
    }

    void addExcess(Num more) {
        excess = excess.plus(more);
    }

    /** {@code predicted} is the reading's law given its finite ancestors, and {@code score} has those summed out. */
    void addReading(Law predicted, Num[] value, Num score) {
        if (!(predicted.family() instanceof Univariate family)) {
            return;
        }
        if (family instanceof Categorical) {
            addReading(family.surprise(new Num[predicted.parameters().size()], value[0], score));
        } else if (predicted.parents().isEmpty()) {
            addReading(family.surprise(predicted.numbers(), value[0], score));
        } else if (predicted.isTabulated()) {
            addReading(ofMixture(family, predicted, value[0], score));
        }
    }

    /** Compares the mixture's density with the lowest that any part has at a typical value, shared among the parts. */
    private static Num ofMixture(Univariate family, Law predicted, Num value, Num score) {
        Expr typical = Table.zipNumbers(predicted.parameters(), p -> {
            Num own = family.score(p, value);
            return own.times(2).plus(family.surprise(p, value, own));
        });
        Num[] cells = Table.numbers(Table.cellsOf(typical));
        Num lowest = Num.INFINITY;
        for (Num cell : cells) {
            // A part under which the value cannot occur has no say.
            lowest = cell.isFinite().select(lowest.apply(Op.MIN, cell), lowest);
        }
        Num surprise = lowest.minus(score.times(2)).plus(-2 * Math.log(cells.length));
        return surprise.isFinite().select(surprise.apply(Op.MAX, Num.ZERO), Num.ZERO);
    }
}
