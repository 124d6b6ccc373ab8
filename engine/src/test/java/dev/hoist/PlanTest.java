package dev.hoist;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.options;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.compile.Compiler;
import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.distribution.Families;
import dev.hoist.step.LinearityProof;
import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
    private static final String SOMETIMES = """
            let proba m (odd, y) = x where
              rec x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
              and () = present odd -> observe (gaussian (x *. x, 1.), y) else observe (gaussian (x, 1.), y)
            """;

    private static Plan planOf(Model model) {
        return model.plan(FilterOptions.defaults());
    }

    @Test
    void aDrawnVariableHasItsLineAndItsReason() {
        assertThat(planOf(Data.model("stochastic-volatility")).variables())
                .containsExactly(new Plan.Variable(
                        "h",
                        8,
                        Plan.Verdict.DRAWN,
                        "the variance of `y` depends on `h` through `exp` (approximated by Gaussians)"));
        assertThat(Data.model("stochastic-volatility")
                        .plan(options().fallback(Fallback.DRAW).build())
                        .variables()
                        .get(0)
                        .reason())
                .isEqualTo("the variance of `y` depends on `h` through `exp`");
        assertThat(planOf(Data.model("outlier")).variables())
                .extracting(v -> v.name() + " " + v.verdict().id())
                .containsExactly("x exact", "rate exact", "is_outlier drawn");
    }

    @Test
    void aClosedExplorationBoundsTheState() {
        assertThat(planOf(Data.model("wheels")).stateBound()).hasValue(2);
        assertThat(planOf(Data.model("delayed-gps")).stateBound()).hasValue(15);
        assertThat(Data.model("wheels")
                        .plan(options().method(Method.DS).build())
                        .verdict())
                .isEqualTo(Plan.Verdict.DRAWN);
    }

    @Test
    void aStateThatGrowsIsUnknown() {
        Plan plan = planOf(Model.compile(
                "let proba m () = List.length all where rec all = sample (gaussian (0., 1.)) :: ([] fby all)"));
        assertThat(plan.verdict()).isEqualTo(Plan.Verdict.UNKNOWN);
        assertThat(plan.stateBound()).isEmpty();
    }

    private static String seasonal(int period, String reading) {
        return """
let proba m y = level where
  rec level = sample (gaussian ((0., 100.) -> (pre level, 0.1)))
  and init effects = Array.init %1$d (fun _ -> sample (gaussian (0., 100.)))
  and effects = Array.init %1$d (fun i -> if i = 0 then season else (last effects).(i - 1))
  and season = sample (gaussian (-. Array.fold_left (fun a b -> a +. b) 0. (last effects), 0.1))
  and step = 0 -> pre step + 1
  and () = %2$s
""".formatted(period - 1, reading);
    }

    @ParameterizedTest
    @ValueSource(ints = {52, 365})
    void aLongSeasonIsExact(int period) {
        Plan plan = planOf(Model.compile(seasonal(period, "observe (gaussian (level +. season, 1.), y)")));
        assertThat(plan.verdict()).isEqualTo(Plan.Verdict.EXACT);
        assertThat(plan.variables()).isNotEmpty().allMatch(variable -> variable.verdict() == Plan.Verdict.EXACT);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gaussian (level *. season, 1.)",
                "gaussian (level, 1. +. season)",
                "gaussian (1. /. effects.(3), 1.)",
                "student_t (level, 1., 4.)",
                "gaussian (value level, 1.)",
                "gaussian ((if season > 0. then level else 0.), 1.)",
                "gaussian (Array.fold_left (fun a b -> a *. b) 1. effects, 1.)"
            })
    void aLongSeasonWithOneBendIsNotProvedLinear(String distribution) {
        String source = seasonal(52, "observe (" + distribution + ", y)");
        assertThat(isProvedLinear(source)).isFalse();
    }

    @Test
    void requiringExactnessRefusesTheModelOrElseTheTick() {
        FilterOptions exact = options().requireExact(true).build();
        assertRefused(() -> Data.model("outlier").newFilter(exact), ErrorCode.WOULD_SAMPLE, "line 14", "`is_outlier`");

        Model sometimes = Model.compile(SOMETIMES);
        assertThat(planOf(sometimes).verdict()).isEqualTo(Plan.Verdict.MAY_BE_DRAWN);
        Filter filter = sometimes.newFilter(exact);
        for (int step = 1; step < 5; step++) {
            assertRefused(
                    () -> filter.step(Map.of("odd", true, "y", 1)), ErrorCode.WOULD_SAMPLE, "line 2", "through `*.`");
            assertThat(filter.step(Map.of("odd", false, "y", 1)).step()).isEqualTo(step);
        }
        assertThat(filter.sampled()).isEmpty();
    }

    /** A random mix of constructs that draw and constructs that do not, one equation a line. */
    private static String program(Random random) {
        List<String> floats = new ArrayList<>(List.of("0.5"));
        Supplier<String> any = () -> floats.get(random.nextInt(floats.size()));
        List<String> equations = new ArrayList<>();
        for (int i = 0, n = 1 + random.nextInt(3); i < n; i++) {
            String x = "x" + i;
            equations.add(
                    switch (random.nextInt(6)) {
                        case 0 -> "init " + x + " = sample (beta (2., 2.))";
                        case 1 -> x + " = if sample (bernoulli 0.5) then 1. else " + any.get();
                        case 2 -> x + " = sample (gaussian (sin " + any.get() + ", 1.))";
                        case 3 -> x + " = " + any.get() + " +. 0.5 *. (0. fby " + x + ")";
                        default -> x + " = sample (gaussian (" + any.get() + " +. 0.5 *. (0. fby " + x + "), 1.))";
                    });
            floats.add(x);
        }
        Supplier<String> reading =
                () -> "observe (gaussian (" + (random.nextInt(4) == 0 ? "cos " : "") + any.get() + ", 1.), y)";
        equations.add("() = present flag -> " + reading.get() + " else " + reading.get());
        return "let proba m (flag, y) = " + floats.get(floats.size() - 1) + " where rec\n"
                + String.join("\nand ", equations);
    }

    @Test
    void verdictsHoldAgainstRealRuns() {
        Set<Plan.Verdict> seen = new HashSet<>();
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed * 31L);
            Model model = Model.compile(program(random));
            Plan plan = planOf(model);
            if (isProvedLinear(model.source())) {
                assertThat(plan.variables()).as(model.source()).allMatch(variable -> variable.reason() == null);
            }
            for (double gaps : new double[] {0, 0, 0.4}) {
                // Which variable of several is drawn is a matter for `draw` alone; whether any is, is the same for all.
                Fallback fallback = gaps == 0 && seed % 2 == 0 ? Fallback.AUTO : Fallback.DRAW;
                Filter filter = model.newFilter(
                        options().fallback(fallback).particles(3).seed(seed).build());
                boolean exact = true;
                for (int step = 0; step < 80; step++) {
                    Tick tick = model.newTick().set("flag", random.nextBoolean());
                    exact &= filter.step(tick.set("y", random.nextDouble() < gaps ? null : random.nextGaussian()))
                            .exact();
                    assertThat(filter.state().size())
                            .as(model.source())
                            .isLessThanOrEqualTo(plan.stateBound().orElse(Integer.MAX_VALUE));
                }
                check(plan.verdict(), !exact, gaps == 0, model);
                for (Plan.Variable variable : fallback == Fallback.DRAW ? plan.variables() : List.<Plan.Variable>of()) {
                    seen.add(variable.verdict());
                    check(
                            variable.verdict(),
                            filter.sampled().stream()
                                    .anyMatch(draw -> draw.line() == variable.line()
                                            && draw.name().equals(variable.name())),
                            gaps == 0,
                            model);
                }
            }
        }
        assertThat(seen).contains(Plan.Verdict.EXACT, Plan.Verdict.DRAWN, Plan.Verdict.MAY_BE_DRAWN);
    }

    private static void check(Plan.Verdict verdict, boolean drew, boolean complete, Model model) {
        if (verdict == Plan.Verdict.EXACT || (verdict == Plan.Verdict.DRAWN && complete)) {
            assertThat(drew).as(model.source()).isEqualTo(verdict == Plan.Verdict.DRAWN);
        }
    }

    private static boolean isProvedLinear(String source) {
        return LinearityProof.holdsFor(Compiler.compile(
                source, null, Families.signatures(), new CompileLimits(262_144, 200, 100_000, 65_536)));
    }
}
