package dev.hoist.symbolic.methods;

import dev.hoist.approximation.FactoredGaussian;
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
import java.util.List;

/**
 * Gaussian variables each of which depends only on those before it, so that their laws alone give their joint
 * distribution. Its numbers are in the order that {@link FactoredGaussian} reads.
 */
public record Chain(SymbolicState state, List<RandomVariable> links) {
    /** Whether a law is a Gaussian's whose variance is a number, and whose mean is linear in other Gaussians. */
    public static boolean isLinear(SymbolicState state, Law law) {
        return law.family() instanceof Gaussian
                && law.parameter(1) instanceof Constant
                && (law.parameter(0) instanceof Constant || state.isGaussian(law.parameter(0)));
    }

    public List<Num> numbers() {
        List<Num> numbers = new ArrayList<>();
        for (int i = 0; i < links.size(); i++) {
            Law law = state.law(links.get(i));
            Expr mean = law.parameter(0);
            numbers.add(mean instanceof Affine affine ? affine.offset() : ((Constant) mean).number());
            for (RandomVariable earlier : links.subList(0, i)) {
                numbers.add(
                        mean instanceof Affine affine ? affine.coefficient(new Atom.Reference(earlier, 0)) : Num.ZERO);
            }
            numbers.add(((Constant) law.parameter(1)).number());
        }
        return numbers;
    }

    /** Gives the variables new laws, from the numbers that start at {@code first}. */
    public void set(Num[] numbers, int first) {
        for (int i = 0; i < links.size(); i++) {
            state.set(links.get(i), law(i, numbers, first));
        }
    }

    /** The law of one link, which may be the one after the last. */
    Law law(int link, Num[] numbers, int first) {
        int at = first + FactoredGaussian.chainWidth(link);
        List<Affine.Term> terms = new ArrayList<>();
        for (int j = 0; j < link; j++) {
            terms.add(new Affine.Term(numbers[at + 1 + j], new Atom.Reference(links.get(j), 0)));
        }
        return Law.of(Gaussian.FAMILY, Affine.of(numbers[at], terms), new Constant(numbers[at + 1 + link]));
    }
}
