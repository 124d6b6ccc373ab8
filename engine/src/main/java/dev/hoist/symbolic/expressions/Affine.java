package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A constant plus multiples of {@link Atom}s. The references to variables come first, in order of id, and then the
 * applications, in the order in which they were added.
 */
public final class Affine implements Expr {
    /** One multiple of an atom. The coefficient is not known to be zero. */
    public record Term(Num coefficient, Atom atom) {}

    private final Num offset;
    private final List<Term> terms;
    private final List<RandomVariable> variables;
    private final int size;

    private Affine(Num offset, List<Term> terms) {
        this.offset = offset;
        this.terms = terms;
        List<RandomVariable> mentioned = new ArrayList<>(terms.size());
        int nodes = 0;
        for (Term term : terms) {
            nodes += term.atom.size();
            if (!(term.atom instanceof Atom.Reference reference)) {
                mentioned = RandomVariable.union(mentioned, term.atom.variables());
            } else if (mentioned.isEmpty()
                    || !mentioned.get(mentioned.size() - 1).equals(reference.variable())) {
                mentioned.add(reference.variable());
            }
        }
        this.variables = mentioned;
        this.size = nodes;
    }

    public static Affine of(Atom atom) {
        return new Affine(Num.ZERO, List.of(new Term(Num.ONE, atom)));
    }

    /** The terms may be in any order, but their atoms must differ. */
    public static Expr of(Num offset, List<Term> terms) {
        List<Term> ordered = new ArrayList<>(terms);
        ordered.sort((a, b) -> Long.compare(rank(a.atom), rank(b.atom)));
        return ofOrdered(offset, ordered);
    }

    private static Expr ofOrdered(Num offset, List<Term> terms) {
        terms.removeIf(term -> term.coefficient.is(0));
        return terms.isEmpty() ? new Constant(offset) : new Affine(offset, terms);
    }

    private static long rank(Atom atom) {
        return atom instanceof Atom.Reference reference
                ? ((long) reference.variable().id() << 32) + reference.component()
                : Long.MAX_VALUE;
    }

    public Num offset() {
        return offset;
    }

    public List<Term> terms() {
        return terms;
    }

    @Override
    public List<RandomVariable> variables() {
        return variables;
    }

    @Override
    public int size() {
        return size;
    }

    /** Whether it has no application in it. */
    public boolean isLinear() {
        return terms.get(terms.size() - 1).atom instanceof Atom.Reference;
    }

    /** The term, if this is one multiple of an atom with nothing added. */
    public @Nullable Term onlyTerm() {
        return terms.size() == 1 && offset.is(0) ? terms.get(0) : null;
    }

    /** The atom's coefficient, which is zero if it has none. */
    public Num coefficient(Atom atom) {
        for (Term term : terms) {
            if (term.atom.equals(atom)) {
                return term.coefficient;
            }
        }
        return Num.ZERO;
    }

    /** The form without the terms whose atoms match. */
    public Expr without(Predicate<Atom> dropped) {
        List<Term> kept = new ArrayList<>(terms);
        kept.removeIf(term -> dropped.test(term.atom));
        return ofOrdered(offset, kept);
    }

    /** The form with a linear function applied to its offset and each coefficient. */
    Expr map(UnaryOperator<Num> linear) {
        List<Term> mapped = new ArrayList<>(terms.size());
        for (Term term : terms) {
            mapped.add(new Term(linear.apply(term.coefficient), term.atom));
        }
        return ofOrdered(linear.apply(offset), mapped);
    }

    /** The sum or the difference of two expressions that are each constant or affine. */
    static Expr combine(Expr a, Expr b, boolean subtract) {
        return combine(a, b, subtract, Num::plusCancelling);
    }

    /** The sum, without the check for coefficients that cancel. */
    public static Expr plainSum(Expr a, Expr b) {
        return combine(a, b, false, Num::plus);
    }

    private static Expr combine(Expr a, Expr b, boolean subtract, BinaryOperator<Num> plus) {
        List<Term> left = termsOf(a);
        List<Term> right = termsOf(b);
        List<Term> merged = new ArrayList<>(left.size() + right.size());
        int i = 0;
        for (Term term : right) {
            long rank = rank(term.atom);
            Num added = subtract ? term.coefficient.negate() : term.coefficient;
            while (i < left.size() && (rank(left.get(i).atom) <= rank)) {
                merged.add(left.get(i++));
            }
            int same = merged.size() - 1;
            while (same >= 0
                    && rank(merged.get(same).atom) == rank
                    && !merged.get(same).atom.equals(term.atom)) {
                same--;
            }
            if (same >= 0 && merged.get(same).atom.equals(term.atom)) {
                merged.set(same, new Term(plus.apply(merged.get(same).coefficient, added), term.atom));
            } else {
                merged.add(new Term(added, term.atom));
            }
        }
        merged.addAll(left.subList(i, left.size()));
        return ofOrdered(subtract ? offsetOf(a).minus(offsetOf(b)) : offsetOf(a).plus(offsetOf(b)), merged);
    }

    private static List<Term> termsOf(Expr expr) {
        return expr instanceof Affine affine ? affine.terms : List.of();
    }

    private static Num offsetOf(Expr expr) {
        return expr instanceof Affine affine ? affine.offset : ((Constant) expr).number();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof Affine that) || !offset.sameAs(that.offset) || terms.size() != that.terms.size()) {
            return false;
        }
        for (int i = 0; i < terms.size(); i++) {
            Term mine = terms.get(i);
            if (!mine.coefficient.sameAs(that.terms.get(i).coefficient) || !mine.atom.equals(that.terms.get(i).atom)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int hashCode() {
        return variables.hashCode();
    }
}
