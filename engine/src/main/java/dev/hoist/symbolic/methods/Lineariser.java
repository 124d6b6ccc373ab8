package dev.hoist.symbolic.methods;

import dev.hoist.approximation.Linearisation;
import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.CallRecorder;
import dev.hoist.trace.Formula;
import dev.hoist.trace.Num;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns the variables that an approximation needs into <em>plain</em> Gaussians: ones whose variance is a number, and
 * whose mean is linear in other plain Gaussians. A nonlinear function becomes a new Gaussian, and whatever cannot be made
 * plain is given a value. Each method makes one change, after which its caller evaluates its expressions again.
 */
final class Lineariser {
    /** A regression's points grow as the square of this. */
    static final int MOST_FORMS = 16;

    private final SemiSymbolic core;
    private final SymbolicState state;
    private final CallRecorder calls;
    private final PriorRewriter priors;

    Lineariser(SemiSymbolic core, CallRecorder calls, Set<Origin> constants) {
        this.core = core;
        this.state = core.state();
        this.calls = calls;
        this.priors = new PriorRewriter(core, calls, constants);
    }

    boolean isGaussian(RandomVariable variable) {
        return state.law(variable).family() instanceof Gaussian;
    }

    boolean readsGaussian(List<RandomVariable> variables) {
        return variables.stream().anyMatch(this::isGaussian);
    }

    /** The expression's first nonlinear function of a Gaussian. */
    Atom.@Nullable Application bendIn(Expr expr) {
        return Atom.Application.in(expr).stream()
                .filter(application -> readsGaussian(application.variables()))
                .findFirst()
                .orElse(null);
    }

    /** Approximates the first law among these variables and their ancestors that needs it. False if none does. */
    boolean straighten(List<RandomVariable> variables) {
        return straighten(variables, List.of());
    }

    /** The same for the parents of a reading. */
    boolean straightenParents(Law reading) {
        return straighten(reading.parents(), List.of(reading));
    }

    private boolean straighten(List<RandomVariable> variables, List<Law> readers) {
        for (RandomVariable variable : state.topologicalOrder(variables)) {
            if (priors.rewrite(variable, readers) || straighten(variable)) {
                return true;
            }
        }
        return false;
    }

    /** Linearises one function in a Gaussian's mean. False if it has none. */
    boolean straighten(RandomVariable variable) {
        Law law = state.law(variable);
        Atom.Application bend = isGaussian(variable) ? bendIn(law.parameter(0)) : null;
        if (bend == null) {
            return false;
        }
        String reason = "the mean of " + variable.origin() + " depends on it through `"
                + bend.operator().symbol() + "`";
        if (!(law.parameter(0) instanceof Affine mean)) {
            core.value(Inference.firstNeeded(law.parameter(0)), reason);
            return true;
        }
        Num noise = law.parameter(1) instanceof Constant variance
                ? variance.number().overOr(mean.coefficient(bend).squared(), Num.INFINITY)
                : Num.ZERO;
        RandomVariable stand = linearise(bend, noise, variable.origin(), reason);
        if (stand != null && !isFloat(bend)) {
            state.restate(variable, state.law(variable).map(each -> Substitution.replace(each, bend, stand.asExpr())));
        }
        return true;
    }

    /** True if the variables and their ancestors are plain already. Otherwise it brings them a step nearer. */
    boolean makePlain(List<RandomVariable> variables, String reason) {
        Deque<RandomVariable> pending = new ArrayDeque<>(variables);
        Set<RandomVariable> seen = new HashSet<>(variables);
        // Nearest first: once a finite variable has a value, what lies above it no longer matters.
        while (!pending.isEmpty()) {
            RandomVariable variable = pending.remove();
            Law law = state.law(variable);
            if (!isGaussian(variable) || !law.parameter(1).variables().isEmpty()) {
                if (!priors.rewrite(variable, List.of())) {
                    core.value(isGaussian(variable) ? Inference.firstNeeded(law.parameter(1)) : variable, reason);
                }
                return false;
            }
            law.parents().stream().filter(seen::add).forEach(pending::add);
        }
        return !straighten(variables);
    }

    /**
     * Gives a Gaussian that stands for the function, and does so everywhere if that {@link #isFloat is a float}. Null if
     * some other change had to come first.
     *
     * @param noise the variance that the model adds to the function
     */
    @Nullable
    RandomVariable linearise(Atom.Application function, Num noise, Origin origin, String reason) {
        if (!makePlain(function.variables(), reason)) {
            return null;
        }
        Expr expr = Affine.of(function);
        Forms forms = new Forms(List.of(expr));
        Formula.Builder builder = new Formula.Builder();
        Formula formula = builder.build(forms.size(), forms.translate(expr, builder));
        RandomVariable stand = formula == null || forms.size() > MOST_FORMS
                ? null
                : regress(forms.hoist(state, origin), formula, noise, builder.arguments(), origin);
        if (stand == null) {
            core.value(Inference.firstNeeded(expr), reason);
            return null;
        }
        noteApproximated(function.variables(), reason);
        if (isFloat(function)) {
            state.replace(function, stand);
        }
        return stand;
    }

    /** Null if the routine declined. */
    private @Nullable RandomVariable regress(Chain chain, Formula formula, Num noise, List<Num> given, Origin origin) {
        List<Num> arguments = chain.numbers();
        arguments.add(noise);
        arguments.addAll(given);
        Num[] results = calls.call(new Linearisation(formula), arguments);
        if (!results[Linearisation.ACCEPTED].holds()) {
            return null;
        }
        if (!Num.MINUS_INFINITY.less(results[0]).holds()) {
            noteApproximated(chain.links(), "a function of it has no value");
            throw new RuledOut(origin.line());
        }
        chain.set(results, Linearisation.FIRST_RESULT);
        return state.add(chain.law(chain.links().size(), results, Linearisation.FIRST_RESULT), origin, 0);
    }

    void noteApproximated(List<RandomVariable> variables, String reason) {
        for (RandomVariable variable : variables) {
            core.note(DrawRecord.Kind.APPROXIMATED.of(variable.origin(), reason));
        }
    }

    /** Whether the model surely uses the function as a float. A Gaussian must never turn up as an index or a condition. */
    boolean isFloat(Atom.Application function) {
        List<Expr> operands = function.operands();
        return switch (function.operator()) {
            case MULTIPLY, DIVIDE, POWER, SQRT, EXP, LOG, SIN, COS, TAN, ATAN, ATAN2, TANH -> true;
            case ABS, MIN, MAX -> operands.stream().anyMatch(this::isFloat);
            case IF -> isFloat(operands.get(1)) || isFloat(operands.get(2));
            default -> false;
        };
    }

    private boolean isFloat(Expr expr) {
        return expr instanceof Affine affine
                && affine.terms().stream()
                        .anyMatch(term -> term.atom() instanceof Atom.Application inner
                                ? isFloat(inner)
                                : isGaussian(((Atom.Reference) term.atom()).variable()));
    }
}
