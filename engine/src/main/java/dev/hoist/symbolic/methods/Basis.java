package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Gamma;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.InverseGamma;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The atoms through which expressions depend linearly on one variable that is not finite, and their moments. */
final class Basis {
    private final List<Atom> atoms;
    /** The law of the atoms, which for 1 / τ is not that of τ. */
    private final Law law;

    private Basis(List<Atom> atoms, Law law) {
        this.atoms = atoms;
        this.law = law;
    }

    /** Null if the expressions are not linear in the variable, nor all in its reciprocal. */
    static @Nullable Basis of(RandomVariable variable, Law law, List<Expr> expressions) {
        Basis direct = direct(variable, law);
        if (direct.spans(variable, expressions)) {
            return direct;
        }
        boolean invertible = law.family() instanceof Gamma || law.family() instanceof InverseGamma;
        return invertible && reciprocal(variable, law).spans(variable, expressions) ? reciprocal(variable, law) : null;
    }

    static Basis direct(RandomVariable variable, Law law) {
        List<Atom> atoms = new ArrayList<>();
        for (int i = 0;
                i < (law.family() instanceof Dirichlet ? law.parameters().size() : 1);
                i++) {
            atoms.add(new Atom.Reference(variable, i));
        }
        return new Basis(atoms, law);
    }

    /** The reciprocal of a gamma variable is an inverse gamma with the same parameters, and the other way round. */
    static Basis reciprocal(RandomVariable variable, Law law) {
        return new Basis(
                List.of(Atom.Application.reciprocal(new Atom.Reference(variable, 0), 0)),
                Law.of(law.family() instanceof Gamma ? InverseGamma.FAMILY : Gamma.FAMILY, law.parameters()));
    }

    private boolean spans(RandomVariable variable, List<Expr> expressions) {
        for (Expr expr : expressions) {
            for (Expr cell : Table.cellsOf(expr)) {
                if (cell instanceof Affine affine
                        && affine.mentions(variable)
                        && affine.without(atoms::contains).mentions(variable)) {
                    return false;
                }
            }
        }
        return true;
    }

    int size() {
        return atoms.size();
    }

    Law law() {
        return law;
    }

    boolean isInverseGamma() {
        return law.family() instanceof InverseGamma;
    }

    /** The expression's coefficient for each atom. */
    List<Expr> slopes(Expr expr) {
        List<Expr> slopes = new ArrayList<>();
        for (Atom atom : atoms) {
            slopes.add(Table.zip(
                    List.of(expr),
                    cell -> cell.get(0) instanceof Affine affine
                            ? new Constant(affine.coefficient(atom))
                            : Constant.ZERO));
        }
        return slopes;
    }

    /** The expression with each atom's mean in its place. */
    Expr expectation(Expr expr, List<Expr> slopes) {
        Expr sum = Table.zip(
                List.of(expr),
                cell -> cell.get(0) instanceof Affine affine ? affine.without(atoms::contains) : cell.get(0));
        for (int i = 0; i < atoms.size(); i++) {
            sum = Constant.is(slopes.get(i), 0) ? sum : Algebra.add(sum, Moments.product(slopes.get(i), mean(i)));
        }
        return sum;
    }

    private Expr mean(int atom) {
        if (law.family() instanceof Gaussian) {
            return law.parameter(0);
        }
        return moment(p -> law.family() instanceof Univariate family ? family.mean(p) : Dirichlet.FAMILY.mean(p, atom));
    }

    Expr covariance(int a, int b) {
        if (law.family() instanceof Gaussian) {
            return law.parameter(1);
        }
        return moment(p ->
                law.family() instanceof Univariate family ? family.variance(p) : Dirichlet.FAMILY.covariance(p, a, b));
    }

    private interface Formula {
        @Nullable
        Num of(Num[] parameters);
    }

    private Expr moment(Formula formula) {
        return Table.zip(law.parameters(), cells -> {
            Num moment = formula.of(Table.numbers(cells));
            return moment == null ? Undefined.NO_MOMENT : new Constant(moment);
        });
    }
}
