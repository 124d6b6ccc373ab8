package dev.hoist.step;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Gaussian;
import dev.hoist.distribution.UniformInt;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.state.Law;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The language's {@code sample}. */
final class Sampler {
    /** A wider {@code uniform_int} is not held as a finite variable. */
    private static final int MAX_FINITE_RANGE = 256;

    private final StepContext context;
    private final LawBuilder laws;

    Sampler(StepContext context) {
        this.context = context;
        this.laws = new LawBuilder(context);
    }

    Value sample(Value distribution, Origin origin) {
        if (!(distribution instanceof Compound given)) {
            return ((Undefined) distribution).reaching(origin.line(), "the distribution of " + origin);
        }
        try {
            return switch (given.tag()) {
                case "dirac" -> given.get(0);
                case "shuffle" -> shuffle(LawBuilder.items(given.get(0), origin), origin);
                case "mv_gaussian" -> vector(given, origin);
                default -> single(laws.of(given, origin), origin);
            };
        } catch (LawBuilder.Unusable unusable) {
            return unusable.undefined();
        }
    }

    private Value single(Law law, Origin origin) {
        context.inference.beginNode(law.parameters());
        if (law.family() instanceof UniformInt && law.isTabulated()) {
            Law offsets = asFinite(law);
            if (offsets != null) {
                return context.apply(Operator.ADD, origin.line(), law.parameter(0), assume(offsets, origin));
            }
        }
        if (!(law.family() instanceof Dirichlet)) {
            return assume(law, origin);
        }
        RandomVariable vector = context.inference.assume(law, origin);
        Value[] components = new Value[law.parameters().size()];
        Arrays.setAll(components, i -> Affine.of(new Atom.Reference(vector, i)));
        return Compound.of(components);
    }

    private Expr assume(Law law, Origin origin) {
        if (law.family() instanceof Gaussian && Constant.is(law.parameter(1), 0)) {
            return law.parameter(0);
        }
        return context.inference.assume(law, origin).asExpr();
    }

    /** The law of a {@code uniform_int} less its low end, if that has few enough values. */
    private static @Nullable Law asFinite(Law uniform) {
        Expr counts =
                Table.zipNumbers(uniform.parameters(), p -> p[1].minus(p[0]).plus(1));
        int values = 0;
        for (Num count : Table.numbers(Table.cellsOf(counts))) {
            if (!count.atMost(Num.of(MAX_FINITE_RANGE)).isTrue()) {
                return null;
            }
            values = Math.max(values, count.plus(-1).toInt(MAX_FINITE_RANGE - 1) + 1);
        }
        List<Expr> probabilities = new ArrayList<>();
        for (int i = 0; i < values; i++) {
            Num value = Num.of(i);
            probabilities.add(
                    Table.zipNumbers(List.of(counts), n -> value.less(n[0]).over(n[0])));
        }
        return Law.of(Categorical.FAMILY, probabilities);
    }

    private Value vector(Compound distribution, Origin origin) throws LawBuilder.Unusable {
        List<Integer> all = IntStream.range(
                        0, LawBuilder.items(distribution.get(0), origin).size())
                .boxed()
                .toList();
        return Compound.of(laws.eachComponent(distribution, all, origin, (index, law) -> assume(law, origin)));
    }

    /** Fisher and Yates's shuffle. A short list of numbers is shuffled by arithmetic, so all orders share one trace. */
    private Value shuffle(List<Value> list, Origin origin) {
        List<Value> items = new ArrayList<>(list);
        if (items.size() > 1) {
            context.drawn.add(new DrawRecord(origin, "a shuffle is always drawn"));
        }
        for (int last = items.size() - 1; last > 0; last--) {
            context.budget.spend(1);
            Num chosen = context.recorder.uniform().times(last + 1).apply(Op.FLOOR);
            Value picked = Primitives.pick(chosen, items.subList(0, last + 1));
            if (picked == null) {
                Collections.swap(items, last, chosen.toInt(last));
                continue;
            }
            for (int i = 0; i < last; i++) {
                items.set(i, Primitives.pick(chosen.equalTo(Num.of(i)), List.of(items.get(i), items.get(last))));
            }
            items.set(last, picked);
        }
        return Compound.of(items);
    }
}
