package dev.hoist.symbolic.methods;

import dev.hoist.approximation.Reading;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.CallRecorder;
import dev.hoist.trace.Chooser;
import dev.hoist.trace.Formula;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Semi-symbolic inference that draws only as a last resort. Where no rule applies to Gaussians it approximates them,
 * and it enumerates finite variables. Until then it does exactly what {@link SemiSymbolic} does.
 */
public final class Approximator implements Inference {
    /** What a reading's formula computes from its operands. */
    private interface Outputs {
        Num[] of(Num[] operands);
    }

    /** A reading as a routine takes it. */
    private record Request(Reading.Kind kind, List<Expr> operands, Outputs outputs, Num value, Num noise) {}

    private final SemiSymbolic core;
    private final SymbolicState state;
    private final CallRecorder calls;
    private final Lineariser lineariser;
    private final Enumerator enumerator;
    private final Set<Origin> regimes;

    /**
     * Takes over where the core would draw.
     *
     * @param constants the variables that the model samples once and keeps
     * @param regimes those that are sure to be enumerated at the end of the step
     */
    public Approximator(SemiSymbolic core, CallRecorder calls, Set<Origin> constants, Set<Origin> regimes) {
        this.regimes = regimes;
        this.core = core;
        this.state = core.state();
        this.calls = calls;
        this.lineariser = new Lineariser(core, calls, constants);
        this.enumerator = new Enumerator(core, calls, this);
        core.enumerateWith(enumerator);
    }

    Lineariser lineariser() {
        return lineariser;
    }

    /** Whether the step has branched, or might have for other numbers. */
    public boolean isUsed() {
        return !calls.logWeight().isKnown();
    }

    public boolean readsGaussian(List<RandomVariable> variables) {
        return lineariser.readsGaussian(variables);
    }

    @Override
    public RandomVariable assume(Law law, Origin origin) {
        RandomVariable variable = core.assume(law, origin);
        if (variable.isFinite() && variable.values() <= Chooser.FEWEST_TICKETS && regimes.contains(origin)) {
            // Each branch would otherwise work out the step for every value, and then keep one.
            core.value(variable, "a Gaussian in memory depends on it");
        }
        return variable;
    }

    @Override
    public void value(RandomVariable variable, String reason) {
        core.value(variable, reason);
    }

    @Override
    public Num condition(RandomVariable variable, Num... value) {
        return core.condition(variable, value);
    }

    @Override
    public Num observe(Law given, Origin origin, Num... value) {
        Law law = given;
        while (true) {
            law = state.evalChecked(law, origin);
            if (lineariser.straightenParents(law)) {
                continue;
            }
            if (!(law.family() instanceof Univariate) || !isBeyondRules(law)) {
                return core.observe(law, origin, value);
            }
            Num score = attempt(request(law, new Constant(value[0])), origin, reasonFor(law, origin), true);
            if (score != null) {
                return score;
            }
        }
    }

    /** As {@link #observe(Law, Origin, Num...)} for a value that depends on Gaussians, and is not drawn. */
    public Num observe(Law given, Origin origin, Expr reading) {
        String reason = "the value observed at line " + origin.line() + " depends on it";
        Law law = given;
        while (true) {
            law = state.evalChecked(law, origin);
            Expr value = state.eval(reading);
            if (value instanceof Undefined undefined) {
                throw undefined.toFault(origin.line(), "an `observe`");
            } else if (value instanceof Constant constant) {
                return observe(law, origin, constant.number());
            }
            if (!readsGaussian(value.variables())) {
                core.value(Inference.firstNeeded(value), reason);
                continue;
            }
            Num score = attempt(request(law, value), origin, reason, true);
            if (score != null) {
                return score;
            }
        }
    }

    /** Conditions on a function of Gaussians having a value. Null if it is linear, or has no Gaussian in it, by now. */
    public @Nullable Num equate(Expr function, Num reading, Origin origin) {
        String reason = "the value that " + origin + " must equal depends on it";
        return untilHandled(
                function, origin, reason, true, now -> state.isGaussian(now) ? null : noiseless(now, reading));
    }

    /** Applies a {@code factor} of Gaussians. Null if it has none in it by now. */
    public @Nullable Num factor(Expr logWeight, Origin origin) {
        return untilHandled(
                logWeight,
                origin,
                "the weight at line " + origin.line() + " depends on it",
                false,
                now -> likelihood(List.of(now), weight -> new Num[] {weight[0], Num.ZERO}));
    }

    /** Takes both values of a bool that compares one form of Gaussians. Any other is left as it is. */
    public Expr decide(Expr given, Origin origin, String reason) {
        Expr condition = given;
        while (condition instanceof Affine && readsGaussian(condition.variables())) {
            if (lineariser.makePlain(condition.variables(), reason)) {
                if (new Forms(List.of(condition)).size() > 1) {
                    return condition;
                }
                Num value = enumerator.each(2);
                Num score = attempt(noiseless(condition, value), origin, reason, false);
                enumerator.weigh(score != null ? score : agreement(condition, value, reason), origin);
                return new Constant(value);
            }
            condition = state.eval(condition);
        }
        return condition;
    }

    /** Draws the condition, and gives the log of whether it has the value that was chosen for it. */
    private Num agreement(Expr condition, Num value, String reason) {
        Expr now = state.eval(condition);
        for (; !now.variables().isEmpty(); now = state.eval(now)) {
            core.value(Inference.firstNeeded(now), reason);
        }
        if (now instanceof Undefined undefined) {
            throw undefined.toFault(0, "a condition");
        }
        return ((Constant) now).number().equalTo(value).isTrue() ? Num.ZERO : Num.MINUS_INFINITY;
    }

    private interface Requests {
        @Nullable
        Request of(Expr now);
    }

    private @Nullable Num untilHandled(Expr expr, Origin origin, String reason, boolean isReading, Requests requests) {
        while (true) {
            Expr now = state.eval(expr);
            if (lineariser.straighten(now.variables())) {
                continue;
            }
            Request request = readsGaussian(now.variables()) ? requests.of(now) : null;
            Num score = request == null ? null : attempt(request, origin, reason, isReading);
            if (request == null || score != null) {
                return score;
            }
        }
    }

    private boolean isBeyondRules(Law law) {
        return law.family() instanceof Gaussian
                ? lineariser.bendIn(law.parameter(0)) != null
                        || readsGaussian(law.parameter(1).variables())
                : readsGaussian(law.parents());
    }

    private String reasonFor(Law law, Origin origin) {
        boolean gaussian = law.family() instanceof Gaussian;
        int index = gaussian && lineariser.bendIn(law.parameter(0)) == null ? 1 : 0;
        while (!readsGaussian(law.parameter(index).variables())) {
            index++;
        }
        Atom.Application bend = lineariser.bendIn(law.parameter(index));
        return "the " + law.family().parameter(index).name() + " of " + origin + " depends on it"
                + (bend == null
                        ? ", and no conjugate rule covers that"
                        : " through `" + bend.operator().symbol() + "`");
    }

    private static Request request(Law law, Expr reading) {
        if (law.family() instanceof Gaussian && law.parameter(1) instanceof Constant variance) {
            Expr mean = reading instanceof Constant ? law.parameter(0) : Algebra.subtract(law.parameter(0), reading);
            Num value = reading instanceof Constant constant ? constant.number() : Num.ZERO;
            return Num.ZERO.less(variance.number()).holds()
                    ? new Request(Reading.Kind.GAUSSIAN, List.of(mean), same -> same, value, variance.number())
                    : noiseless(mean, value);
        }
        Univariate family = (Univariate) law.family();
        List<Expr> operands = new ArrayList<>(List.of(reading));
        operands.addAll(law.parameters());
        return likelihood(operands, numbers -> {
            Num[] parameters = Arrays.copyOfRange(numbers, 1, numbers.length);
            // In a formula each check is assumed to pass, and leaves a guard that rules out the points where it fails.
            for (int i = 0; i < parameters.length; i++) {
                family.parameter(i).domain().contains(parameters[i]);
            }
            family.jointFault(parameters);
            Num score = family.score(parameters, numbers[0]);
            return new Num[] {score, family.surprise(parameters, numbers[0], score)};
        });
    }

    private static Request noiseless(Expr function, Num reading) {
        return new Request(Reading.Kind.NOISELESS, List.of(function), same -> same, reading, Num.ZERO);
    }

    private static Request likelihood(List<Expr> operands, Outputs outputs) {
        return new Request(Reading.Kind.LIKELIHOOD, operands, outputs, Num.ZERO, Num.ZERO);
    }

    /**
     * Gives 0 once the reading is in the particle's weight, or minus infinity if it cannot happen. Null if some other
     * change had to come first, after which the caller tries again.
     */
    private @Nullable Num attempt(Request request, Origin origin, String reason, boolean isReading) {
        List<RandomVariable> variables = RandomVariable.in(request.operands);
        if (variables.isEmpty()) {
            // The value observed has cancelled the mean.
            Law law = Law.of(Gaussian.FAMILY, request.operands.get(0), new Constant(request.noise));
            return core.observe(law, origin, request.value);
        }
        if (!lineariser.makePlain(variables, reason)) {
            return null;
        }
        Forms forms = new Forms(request.operands);
        if (forms.size() > (request.kind == Reading.Kind.GAUSSIAN ? Lineariser.MOST_FORMS : 1)) {
            reduceForms(request, origin, reason);
            return null;
        }
        Formula.Builder builder = new Formula.Builder();
        Num[] operands = request.operands.stream()
                .map(operand -> forms.translate(operand, builder))
                .toArray(Num[]::new);
        Formula formula = builder.build(forms.size(), request.outputs.of(operands));
        if (formula != null) {
            // The ancestors are mostly this step's state and the last one's.
            int dimensions = (state.topologicalOrder(variables).size() + 1) / 2;
            Chain chain = forms.hoist(state, origin);
            List<Num> arguments = chain.numbers();
            Collections.addAll(arguments, request.value, request.noise);
            arguments.addAll(builder.arguments());
            Num[] results = calls.call(new Reading(request.kind, formula, dimensions), arguments);
            if (results[Reading.ACCEPTED].holds()) {
                lineariser.noteApproximated(variables, reason);
                if (!Num.MINUS_INFINITY.less(results[0]).holds()) {
                    return Num.MINUS_INFINITY;
                }
                chain.set(results, Reading.FIRST_RESULT);
                if (isReading) {
                    core.misfit().addReading(results[Reading.SURPRISE]);
                }
                return Num.ZERO;
            }
        }
        core.value(Inference.firstNeeded(lastRandom(request.operands)), reason);
        return null;
    }

    /**
     * Quadrature takes one form. A parameter that is a function of several becomes a Gaussian of its own. Otherwise the
     * last parameter is drawn, which leaves a mean exact beside an unknown spread.
     */
    private void reduceForms(Request request, Origin origin, String reason) {
        Expr last = lastRandom(request.operands);
        Atom.Application bend = new Forms(List.of(last)).size() > 1 ? innermostOfSeveral(last) : null;
        bend = bend == null && request.kind == Reading.Kind.LIKELIHOOD && new Forms(List.of(last)).size() > 1
                ? lineariser.bendIn(last)
                : bend;
        boolean whole = bend != null && Atom.Application.in(last).contains(bend);
        // A noiseless reading would take the fit's error for the truth.
        if (bend != null && lineariser.isFloat(bend) && !(whole && request.kind == Reading.Kind.NOISELESS)) {
            lineariser.linearise(bend, Num.ZERO, origin, reason);
        } else {
            core.value(Inference.firstNeeded(last), reason);
        }
    }

    private static Atom.@Nullable Application innermostOfSeveral(Expr expr) {
        for (Atom.Application application : Atom.Application.in(expr)) {
            for (Expr operand : application.operands()) {
                Atom.Application inner = innermostOfSeveral(operand);
                if (inner != null) {
                    return inner;
                }
            }
            if (new Forms(List.of(Affine.of(application))).size() > 1) {
                return application;
            }
        }
        return null;
    }

    private static Expr lastRandom(List<Expr> operands) {
        int last = operands.size() - 1;
        while (operands.get(last).variables().isEmpty()) {
            last--;
        }
        return operands.get(last);
    }
}
