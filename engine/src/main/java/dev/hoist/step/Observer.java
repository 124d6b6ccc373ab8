package dev.hoist.step;

import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Type;
import dev.hoist.distribution.Families;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Approximator;
import dev.hoist.symbolic.methods.RuledOut;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The language's {@code observe} and {@code factor}. */
final class Observer {
    private static final Set<String> SCALAR_FLOATS = Families.signatures().stream()
            .filter(signature -> signature.result() == Type.Scalar.FLOAT)
            .map(DistributionSignature::name)
            .collect(Collectors.toUnmodifiableSet());

    private final StepContext context;
    private final Sampler sampling;
    private final LawBuilder laws;
    private final Weigher weigher;
    private final Constraints constraints;
    private final InputReader inputs;
    private final Variant.Mode mode;

    Observer(StepContext context, Sampler sampling, InputReader inputs, Variant.Mode mode) {
        this.context = context;
        this.sampling = sampling;
        this.laws = new LawBuilder(context);
        this.weigher = new Weigher(context);
        this.constraints = new Constraints(context, weigher);
        this.inputs = inputs;
        this.mode = mode;
    }

    void observe(Value distribution, Value observed, Origin origin) {
        List<Expr> readings = Compound.numbersOf(observed);
        if (mode.predictsInputs() && predict(distribution, readings, origin)) {
            return;
        }
        if (readings.size() == 1 && observeSymbolic(distribution, readings.get(0), origin)) {
            return;
        }
        List<Integer> given = new ArrayList<>();
        for (int i = 0; i < readings.size(); i++) {
            Expr reading = readings.get(i) instanceof Undefined
                    ? readings.get(i)
                    : context.force(readings.get(i), "the value observed at line " + origin.line() + " depends on it");
            readings.set(i, reading);
            if (!(reading instanceof Undefined undefined)) {
                requireFinite(number(reading), origin);
                given.add(i);
            } else if (undefined.kind() != Undefined.Kind.MISSING) {
                throw undefined.toFault(origin.line(), "an `observe`");
            }
        }
        if (given.isEmpty() && !readings.isEmpty()) {
            return;
        }
        try {
            LawBuilder.refuse(distribution instanceof Undefined undefined ? undefined : null, origin);
            condition((Compound) distribution, readings, given, origin);
        } catch (LawBuilder.Unusable unusable) {
            throw unusable.undefined().toFault(origin.line(), "an `observe`");
        }
    }

    /** Observes a value that depends on Gaussians without drawing them. False if it is not such, or that cannot be done. */
    private boolean observeSymbolic(Value distribution, Expr reading, Origin origin) {
        Approximator approximator = context.approximator;
        if (approximator == null
                || reading instanceof Undefined
                || !approximator.readsGaussian(context.scalar(reading).variables())
                || !(distribution instanceof Compound given && SCALAR_FLOATS.contains(given.tag()))) {
            return false;
        }
        try {
            weigher.add(approximator.observe(laws.of(given, origin), origin, reading), origin);
            weigher.count(origin, false);
        } catch (LawBuilder.Unusable unusable) {
            throw unusable.undefined().toFault(origin.line(), "an `observe`");
        }
        return true;
    }

    private void requireFinite(Num reading, Origin origin) {
        if (!reading.isFinite().holds()) {
            throw context.overflow != null
                    ? context.overflow
                    : new Fault(Fault.Kind.BAD_PARAMETER, origin.line(), "the value observed is " + reading);
        }
    }

    private void condition(Compound distribution, List<Expr> readings, List<Integer> given, Origin origin)
            throws LawBuilder.Unusable {
        switch (distribution.tag()) {
            case "shuffle" ->
                throw new Fault(
                        Fault.Kind.BAD_PARAMETER, origin.line(), "a `shuffle` can be sampled, but not observed");
            case "dirac" -> equate(Compound.numbersOf(distribution.get(0)), readings, given, origin);
            case "mv_gaussian" ->
                laws.eachComponent(distribution, given, origin, (index, law) -> {
                    weigher.observe(law, origin, number(readings.get(index)));
                    return readings.get(index);
                });
            default -> {
                Law law = laws.of(distribution, origin);
                if (given.size() < readings.size()) {
                    LawBuilder.refuse(Undefined.in(readings), origin);
                }
                context.inference.beginNode(law.parameters());
                weigher.observe(law, origin, Table.numbers(readings));
            }
        }
    }

    /** Conditions on the values being equal to the readings that are given. */
    private void equate(List<Expr> values, List<Expr> readings, List<Integer> given, Origin origin)
            throws LawBuilder.Unusable {
        LawBuilder.refuse(Undefined.in(values), origin);
        if (values.size() != readings.size()) {
            throw new RuledOut(origin.line());
        }
        for (int i : given) {
            constraints.equate(values.get(i), number(readings.get(i)), origin);
        }
    }

    void factor(Value logWeight, int line) {
        if (mode == Variant.Mode.SIMULATE) {
            throw cannotSimulate(line, "has a `factor`");
        }
        Origin origin = new Origin("factor", line);
        Num score =
                context.approximator == null ? null : context.approximator.factor(context.scalar(logWeight), origin);
        if (score != null) {
            weigher.add(score, origin);
        } else {
            weigher.factor(logWeight, line);
        }
    }

    /** Predicts the readings that are missing inputs, which a filter would skip. False if there are none. */
    private boolean predict(Value distribution, List<Expr> readings, Origin origin) {
        boolean wanted = false;
        for (Expr reading : readings) {
            Integer place = inputs.placeOf(reading);
            if (mode == Variant.Mode.SIMULATE && (place == null || context.predicted.containsKey(reading))) {
                throw cannotSimulate(
                        origin.line(), "observes something other than an input as it came, or observes it twice");
            } else if (mode == Variant.Mode.SIMULATE && place != null && reading instanceof Constant) {
                throw new GivenReading(place);
            }
            wanted |= place != null && reading instanceof Undefined && !context.predicted.containsKey(reading);
        }
        if (!wanted) {
            return false;
        }
        if (readings.stream().anyMatch(Constant.class::isInstance)
                && distribution instanceof Compound vector
                && vector.tag().equals("mv_gaussian")) {
            predictTheRest(vector, readings, origin);
            return true;
        }
        List<Expr> values = Compound.numbersOf(sampling.sample(distribution, origin));
        Undefined undefined = Undefined.in(values);
        if (undefined != null || values.size() != readings.size()) {
            throw Objects.requireNonNullElse(undefined, (Undefined) readings.get(0))
                    .toFault(origin.line(), "a prediction");
        }
        for (int i = 0; i < readings.size(); i++) {
            if (readings.get(i) instanceof Undefined) {
                context.predicted.putIfAbsent(readings.get(i), values.get(i));
            } else {
                observe(new Compound("dirac", new Value[] {values.get(i)}), readings.get(i), origin);
            }
        }
        return true;
    }

    /** Conditions on the components that are given, and predicts the others. */
    private void predictTheRest(Compound distribution, List<Expr> readings, Origin origin) {
        try {
            laws.eachComponent(
                    distribution, IntStream.range(0, readings.size()).boxed().toList(), origin, (index, law) -> {
                        Expr reading = readings.get(index);
                        if (reading instanceof Constant given) {
                            weigher.observe(law, origin, given.number());
                            return reading;
                        }
                        Expr value = context.inference.assume(law, origin).asExpr();
                        context.predicted.putIfAbsent(reading, value);
                        return value;
                    });
        } catch (LawBuilder.Unusable unusable) {
            throw unusable.undefined().toFault(origin.line(), "a prediction");
        }
    }

    private static Fault cannotSimulate(int line, String what) {
        return new Fault(Fault.Kind.BAD_PARAMETER, line, "the model cannot be simulated, because it " + what);
    }

    private static Num number(Expr constant) {
        return ((Constant) constant).number();
    }
}
