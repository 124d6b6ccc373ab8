package dev.hoist.symbolic.rules;

import dev.hoist.distribution.Family;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.InverseGamma;
import dev.hoist.symbolic.expressions.Assignment;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.state.History;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Algorithm 1: reverses the dependence of a child on its parent, and leaves their joint distribution as it was. */
public final class Swap {
    private static final List<Rule> RULES = List.of(
            new GaussianGaussian(),
            new BetaBernoulli(),
            new BetaWithBinomial(),
            new BetaWithNegativeBinomial(),
            new DirichletCategorical(),
            new GammaWithPoisson(),
            new GammaWithExponential(),
            new UnknownVariance());

    private Swap() {}

    /**
     * Swaps the two, or changes nothing and says why not. No other path may lead from the parent to the child.
     *
     * @param observed the value that the child is about to be given, if it is being observed
     */
    public static @Nullable Obstacle swap(
            SymbolicState state, RandomVariable parent, RandomVariable child, Num @Nullable [] observed) {
        Law prior = state.law(parent);
        Law likelihood = state.law(child);
        Rule.Result result = parent.isFinite()
                ? swapFinite(parent, prior, child, likelihood, observed)
                : swapEachCell(state, parent, prior, child, likelihood);
        if (!(result instanceof Rule.Swapped swapped)) {
            return (Obstacle) result;
        }
        if (prior.family() instanceof Gaussian && likelihood.family() instanceof Gaussian) {
            List<Expr> by = swapped.rotation();
            state.set(
                    new History.Rotation(parent, child, by.get(0), by.get(1), by.get(2)),
                    swapped.parent(),
                    swapped.child());
        } else {
            state.set(parent, swapped.parent());
            state.set(child, swapped.child());
        }
        return null;
    }

    private static Rule.Result swapFinite(
            RandomVariable parent, Law prior, RandomVariable child, Law likelihood, Num @Nullable [] observed) {
        List<RandomVariable> scope = RandomVariable.union(prior.parents(), likelihood.parents());
        for (RandomVariable other : scope) {
            if (!other.isFinite()) {
                return Obstacle.in(parent, child, likelihood);
            }
        }
        if (observed == null && !child.isFinite()) {
            return new Obstacle(parent, child.origin() + " would become a mixture over it");
        }
        if (!Table.fits(observed == null ? RandomVariable.union(scope, List.of(child)) : scope)
                || !prior.isTabulated()
                || !likelihood.isTabulated()) {
            return Obstacle.tableTooLarge(parent);
        }
        return observed == null
                ? FiniteFinite.swap(parent, prior, child, likelihood)
                : Evidence.swap(parent, prior, Evidence.of(likelihood, observed));
    }

    /** Applies a rule for each assignment of the finite variables that the two laws depend on. */
    private static Rule.Result swapEachCell(
            SymbolicState state, RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        List<RandomVariable> scope =
                RandomVariable.union(Table.scopeOf(prior.parameters()), Table.scopeOf(likelihood.parameters()));
        if (scope.isEmpty()) {
            return swapCell(state, parent, prior, child, likelihood);
        }
        if (!Table.fits(child.isFinite() ? RandomVariable.union(scope, List.of(child)) : scope)) {
            return Obstacle.tableTooLarge(scope.get(0));
        }
        List<Law> parents = new ArrayList<>();
        List<Law> children = new ArrayList<>();
        List<List<Expr>> rotations = new ArrayList<>();
        Assignment at = new Assignment(scope);
        do {
            Rule.Result result = swapCell(state, parent, prior.map(at::cellOf), child, likelihood.map(at::cellOf));
            if (!(result instanceof Rule.Swapped swapped)) {
                return result;
            }
            parents.add(swapped.parent());
            children.add(swapped.child());
            rotations.add(swapped.rotation());
            if (!swapped.child().family().equals(children.get(0).family())) {
                RandomVariable chooser = scope.get(0);
                return new Obstacle(chooser, "the family of " + child.origin() + " would depend on it");
            }
        } while (at.advance());
        return new Rule.Swapped(assemble(scope, parents), assemble(scope, children), tables(scope, rotations));
    }

    private static Rule.Result swapCell(
            SymbolicState state, RandomVariable parent, Law prior, RandomVariable child, Law likelihood) {
        if (!likelihood.dependsOn(parent)) {
            return new Rule.Swapped(prior, likelihood);
        }
        for (Rule rule : RULES) {
            Rule.Result result = rule.swap(parent, prior, child, likelihood);
            if (result instanceof Rule.Swapped) {
                Obstacle unsafe = uncheckedVariance(state, parent, prior);
                unsafe = unsafe != null ? unsafe : uncheckedVariance(state, child, likelihood);
                return unsafe != null ? unsafe : result;
            } else if (result != null) {
                return result;
            }
        }
        return Obstacle.in(parent, child, likelihood);
    }

    /**
     * An obstacle that names a variable whose draw could make this Gaussian's variance negative, or null. It must be
     * drawn before the variance is added to others, since the sum could hide the negative value.
     */
    public static @Nullable Obstacle uncheckedVariance(SymbolicState state, RandomVariable owner, Law law) {
        if (!(law.family() instanceof Gaussian)) {
            return null;
        }
        for (Expr cell : Table.cellsOf(law.parameter(1))) {
            if (!cell.variables().isEmpty()) {
                RandomVariable scale = cell.variables().get(0);
                Family family = state.law(scale).family();
                boolean positive = family instanceof Gamma || family instanceof InverseGamma;
                if (!positive || GaussianGaussian.inUnits(cell, GaussianGaussian.unit(cell)) == null) {
                    return Obstacle.in(scale, owner, law, 1);
                }
            }
        }
        return null;
    }

    private static Law assemble(List<RandomVariable> scope, List<Law> cells) {
        return Law.of(
                cells.get(0).family(),
                tables(scope, cells.stream().map(Law::parameters).toList()));
    }

    /** From some numbers for each cell, a table for each number. */
    private static List<Expr> tables(List<RandomVariable> scope, List<List<Expr>> cells) {
        List<Expr> tables = new ArrayList<>();
        for (int i = 0; i < cells.get(0).size(); i++) {
            List<Expr> column = new ArrayList<>(cells.size());
            for (List<Expr> cell : cells) {
                column.add(cell.get(i));
            }
            tables.add(Table.of(scope, column));
        }
        return tables;
    }
}
