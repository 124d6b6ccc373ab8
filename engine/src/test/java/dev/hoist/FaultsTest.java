package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bad tick gets an error that names its cause, and changes nothing. */
class FaultsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            sample (gaussian (x, u))                     # -2    # variance of `gaussian` must be at least 0, but is -2
            if sample (bernoulli u) then x else 0.       # 1.5   # probability of `bernoulli` must be from 0 to 1, but is 1.5
            sample (beta (1., u))                        # 0     # second shape of `beta` must be above 0, but is 0
            sample (uniform_float (0., u))               # -1    # its low end 0 is not below its high end -1
            float (sample (categorical [| 0.5; u |]))    # 0.6   # must add up to 1, but add up to 1.1
            x /. u                                       # 0     # division by zero
            float (7 / int_of_float (2. *. u))           # 0.1   # division by zero: 7 / 0
            sqrt u                                       # -4    # `sqrt` needs a number that is at least 0, but got -4
            log u                                        # -1    # but got -1
            u ** 0.5                                     # -8    # -8 ** 0.5 is not a real number
            exp u                                        # 1000  # `exp` overflows on 1000
            u *. u                                       # 1e200 # `*.` overflows on 1.0E200 and 1.0E200
            u *. value x *. u                            # 1e200 # `*.` overflows
            float (int_of_float u)                       # 1e17  # an int must stay below 2^53
            [| x; 1. |].(int_of_float u)                 # 2     # the index 2 is out of range: it must be from 0 to 1
            float (List.length (List.init (int_of_float u) (fun i -> i))) # -3 # a length must be at least 0, but is -3
            value (sample (gaussian (0., u -. 0.001 *. sample (beta (1., 1.))))) # -1 # variance of `gaussian` must be at least 0
            (sample (mv_gaussian (zeros 2, [| [| 1.; u |]; [| u; 1. |] |]))).(0)   # 1.1 # not positive semi-definite
            (sample (mv_gaussian (zeros 2, [| [| 1.; u |]; [| 0.5; 1. |] |]))).(0) # 0.4 # not symmetric
            (sample (mv_gaussian (zeros 2, [| [| u; 0.5 |]; [| 0.5; 1. |] |]))).(0) # 0  # not positive semi-definite
            """)
    void aFaultNamesItsLineAndItsValue(String expression, double bad, String message) {
        Model model = Model.compile("""
                let proba m u = (x, out) where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, 1.)))
                  and out =\s""" + expression);
        for (Method method : Method.values()) {
            FilterOptions options = options().method(method).particles(30).build();
            Filter filter = model.newFilter(options);
            List<Posterior> got = new ArrayList<>();
            // The later faults are met by a kernel that was compiled on good ticks.
            for (int i = 0; i < 6; i++) {
                assertRefused(() -> filter.step(Map.of("u", bad)), ErrorCode.BAD_PARAMETER, "line 3: ", message);
                got.add(filter.step(Map.of("u", 0.5)));
            }
            assertThat(bits(got))
                    .isEqualTo(bits(steps(model.newFilter(options), Collections.nCopies(6, Map.of("u", 0.5)))));
        }
    }

    @Test
    void anOverflowOfTheStateIsAFault() {
        Filter filter = Model.compile(
                        "let proba m a = x where\nrec x = sample (gaussian ((0., 1.) -> (a *. pre x, 1.)))")
                .newFilter();
        filter.step(Map.of("a", 1));
        assertRefused(() -> filter.step(Map.of("a", 1e200)), ErrorCode.BAD_PARAMETER, "overflow", "variance of `x`");
        assertExact(filter.step(Map.of("a", 1)), "x", 0, 2);
    }

    @Test
    void aFaultInTheSideNotTakenDoesNoHarm() {
        List<Posterior> got =
                run("let proba m n = r where rec r = if n = 0. then -1. else 6. /. n", series("n", 0, 3, 0));
        assertThat(got).extracting(posterior -> posterior.mean("r")).containsExactly(-1.0, 2.0, -1.0);

        // E[sqrt x; x > 0] for a standard normal is 2^(1/4) Γ(3/4) / (2 sqrt π).
        Filter symbolic = Model.compile(
                        "let proba m () = r where rec x = sample (gaussian (0., 1.)) and r = if x > 0. then sqrt x else 0.")
                .newFilter(options().particles(100_000).build());
        assertThat(symbolic.step(Map.of()).mean("r")).isCloseTo(0.411089, within(0.005));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "u +. 1.",
                "sample (gaussian (u, 1.))",
                "if u > 0. then 1. else 2.",
                "present u > 0. -> 1. else 2.",
                "0. fby u",
                "let () = observe (gaussian (u, 1.), 2.) in 0.",
                "let () = factor u in 0."
            })
    void aMissingInputThatIsNeededIsNamed(String expression) {
        Filter filter = Model.compile("let proba m u = out where rec out = " + expression)
                .newFilter();
        assertRefused(() -> filter.step(Map.of()), ErrorCode.MISSING_INPUT, "the input `u` is missing");
        assertThat(filter.step(Map.of("u", 1)).step()).isEqualTo(1);
    }

    @Test
    void aMissingReadingPassesThroughArithmeticAndExcusesItsParameters() {
        String source = """
                let proba m (gain, y) = x where
                  rec x = sample (gaussian (1., 2.)) and () = observe (gaussian (gain *. x, 1.), log y +. 1.)
                """;
        assertExact(last(run(source, List.of(Map.of()))), "x", 1, 2);
    }

    @Test
    void aReadingOfTheWrongTypeNamesTheInputAndTheType() {
        Filter slam = Data.model("slam").newFilter();
        assertRefused(() -> slam.step(Map.of("command", 1.5)), ErrorCode.BAD_INPUT, "'command' must be an int", "1.5");
        assertRefused(() -> slam.step(Map.of("command", Long.MAX_VALUE)), ErrorCode.BAD_INPUT, "below 2^53");
        assertRefused(() -> slam.step(Map.of("reading", 2)), ErrorCode.BAD_INPUT, "'reading' must be a bool");
        assertRefused(() -> slam.step(Map.of("reading", "ye\ns")), ErrorCode.BAD_INPUT, "the text 'ye\uFFFDs'");
        assertRefused(
                () -> slam.step(Map.of("comand", 1)),
                ErrorCode.UNKNOWN_INPUT,
                "'comand' is not an input; the inputs are command, reading");
        assertThat(bits(List.of(slam.step(Map.of("command", 1.0, "reading", 1)))))
                .isEqualTo(bits(List.of(Data.model("slam").newFilter().step(Map.of("command", 1, "reading", true)))));

        Filter robot = Data.model("robot").newFilter();
        assertRefused(
                () -> robot.step(Map.of("u", List.of(1, 2))),
                ErrorCode.BAD_INPUT,
                "'u' must be a float[3]",
                "an array of 2");
        assertRefused(
                () -> robot.step(Map.of("u", List.of(1, true, 3))),
                ErrorCode.BAD_INPUT,
                "'u[1]' must be a finite float");
        assertRefused(
                () -> robot.model().newTick().set(0, new double[] {1, 2}),
                ErrorCode.BAD_INPUT,
                "not those of a float[3]");
        assertRefused(() -> robot.step(Map.of("acc", Double.NaN)), ErrorCode.BAD_INPUT, "'acc' must be a finite float");
    }

    @Test
    void aBadOptionIsRefused() {
        Model slam = Data.model("slam");
        assertRefused(
                () -> slam.newFilter(options().param("slipp", 0.2).build()),
                ErrorCode.BAD_OPTION,
                "the parameters are black, slip, wrong");
        assertRefused(() -> slam.newFilter(options().param("cells", 5).build()), ErrorCode.BAD_OPTION, "sets a size");
        assertRefused(
                () -> slam.newFilter(options().param("slip", "low").build()),
                ErrorCode.BAD_OPTION,
                "'slip' must be a finite float");
        assertRefused(() -> options().particles(0), ErrorCode.BAD_OPTION, "particles");
        assertRefused(() -> options().resampleThreshold(Double.NaN), ErrorCode.BAD_OPTION, "resample_threshold");
        assertRefused(() -> options().quantiles(List.of(1.0)), ErrorCode.BAD_OPTION, "quantile");
    }

    @Test
    void aConstantThatCannotBeComputedIsACompileError() {
        assertRefused(
                () -> Model.compile("let a = 0.\nlet b = 1. /. a\nlet proba m y = y +. b"),
                ErrorCode.BAD_MODEL,
                "line 2",
                "division by zero");
    }

    @Test
    void eachLimitIsNamedAndLeavesTheFilterWhole() {
        String lists = "let proba m n = List.length (List.init n (fun i -> sample (gaussian (0., 1.))))";
        Filter sized = Model.compile(lists, null, Limits.defaults().with(Limit.SEQUENCE_SIZE, 10))
                .newFilter();
        assertRefused(() -> sized.step(Map.of("n", 1L << 50)), ErrorCode.LIMIT_EXCEEDED, "sequence_size is 10");
        assertThat(sized.step(Map.of("n", 10)).mean(0)).isEqualTo(10);

        Filter worked = Model.compile(lists, null, Limits.defaults().with(Limit.PARTICLE_WORK, 1000))
                .newFilter();
        assertRefused(() -> worked.step(Map.of("n", 5000)), ErrorCode.LIMIT_EXCEEDED, "particle_work");

        Limits limits = Limits.defaults()
                .with(Limit.TICK_WORK, 100_000)
                .with(Limit.PARTICLES, 50_000)
                .with(Limit.FORECAST_STEPS, 2);
        Model outlier = Model.compile(Data.source("outlier"), null, limits);
        assertRefused(
                () -> outlier.newFilter(options().particles(50_001).build()),
                ErrorCode.LIMIT_EXCEEDED,
                "particles is 50000");
        Filter busy = outlier.newFilter(
                options().fallback(Fallback.DRAW).particles(50_000).build());
        assertRefused(() -> busy.step(Map.of("y", 1)), ErrorCode.LIMIT_EXCEEDED, "tick_work");
        assertRefused(
                () -> busy.forecast(Collections.nCopies(3, outlier.newTick())),
                ErrorCode.LIMIT_EXCEEDED,
                "forecast_steps");
        assertThat(busy.steps()).isZero();
    }

    @Test
    void filtersShareAMemoryBudgetAndGiveItBack() {
        MemoryBudget budget = new MemoryBudget(1_500_000);
        Model outlier = Data.model("outlier");
        FilterOptions options =
                options().fallback(Fallback.DRAW).particles(10_000).build();
        Filter first = outlier.newFilter(options, budget);
        Posterior expected = first.step(Map.of("y", 1));
        first.step(Map.of("y", 2));
        Filter second = outlier.newFilter(options, budget);
        assertRefused(() -> second.step(Map.of("y", 1)), ErrorCode.LIMIT_EXCEEDED, "memory_bytes");
        assertThatThrownBy(() -> second.step(Map.of("y", 1))).isInstanceOf(MemoryBudgetException.class);
        first.close();
        assertThat(bits(List.of(second.step(Map.of("y", 1))))).isEqualTo(bits(List.of(expected)));
        second.close();
        assertThat(budget.usedBytes()).isZero();
    }
}
