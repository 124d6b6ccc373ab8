package dev.hoist;

import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.testing.Data;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BundledModelsTest {
    private static final Set<String> DRAWING = Set.of(
            "gaussian-gaussian",
            "outlier",
            "slam",
            "mtt",
            "stochastic-volatility",
            "range-bearing",
            "recipes/robust-noise",
            "recipes/angles");

    static List<String> names() {
        return Data.modelNames();
    }

    static Stream<Arguments> namesAndMethods() {
        return Stream.concat(
                names().stream()
                        .flatMap(name -> Arrays.stream(Method.values())
                                .map(method -> Arguments.of(name, method, Fallback.DRAW))),
                names().stream().filter(DRAWING::contains).map(name -> Arguments.of(name, Method.SSI, Fallback.AUTO)));
    }

    private static List<Map<String, Object>> firstTicks(String name) {
        return Data.ticks(name).stream().limit(name.equals("mtt") ? 25 : 45).toList();
    }

    @ParameterizedTest
    @MethodSource("namesAndMethods")
    void kernelsAgreeWithTheInterpreterToTheBit(String name, Method method, Fallback fallback) {
        Model model = Data.model(name);
        FilterOptions.Builder options =
                options().method(method).fallback(fallback).particles(24).seed(5);
        run(model, options, firstTicks(name));
        assertThat(steps(model.newFilter(options.build()), firstTicks(name))).anyMatch(Posterior::compiled);
        run(
                model,
                options.covariance(true).quantiles(List.of(0.1)),
                firstTicks(name).stream().limit(6).toList());
    }

    @ParameterizedTest
    @MethodSource("names")
    void isExactJustWhereItsCommentSaysAndThePlanAgrees(String name) {
        Model model = Data.model(name);
        FilterOptions options = options().particles(50).build();
        List<Posterior> posteriors = steps(model.newFilter(options), Data.ticks(name));
        boolean exact = !DRAWING.contains(name);
        assertThat(posteriors.stream().allMatch(Posterior::exact)).isEqualTo(exact);
        Plan.Verdict drawn = name.equals("mtt") ? Plan.Verdict.MAY_BE_DRAWN : Plan.Verdict.DRAWN;
        assertThat(model.plan(options).verdict()).isEqualTo(exact ? Plan.Verdict.EXACT : drawn);
    }

    @ParameterizedTest
    @MethodSource("names")
    void overNinetyNinePercentOfWarmStepsRunCompiled(String name) {
        Model model = Data.model(name);
        List<Map<String, Object>> ticks = Data.ticks(name);
        for (int seed = 0; seed < 4; seed++) {
            steps(model.newFilter(options().particles(60).seed(seed).build()), ticks);
        }
        List<Posterior> warm =
                steps(model.newFilter(options().particles(60).seed(4).build()), ticks);
        // The tracker's paths do not repeat: each has its own births, deaths and count of detections.
        double least = name.equals("mtt") ? 0.1 : 0.99;
        assertThat(warm.stream().filter(Posterior::compiled).count() / (double) warm.size())
                .isGreaterThan(least);
    }

    @ParameterizedTest
    @MethodSource("namesAndMethods")
    void aRestoredSnapshotGoesOnToTheBit(String name, Method method, Fallback fallback) {
        List<Map<String, Object>> ticks = firstTicks(name);
        int half = ticks.size() / 2;
        Filter filter = Data.model(name)
                .newFilter(options()
                        .method(method)
                        .fallback(fallback)
                        .particles(24)
                        .seed(9)
                        .build());
        steps(filter, ticks.subList(0, half));
        byte[] snapshot = filter.snapshot();
        Filter restored = Data.model(name).restore(snapshot, new MemoryBudget(Long.MAX_VALUE));

        assertThat(restored.snapshot()).isEqualTo(snapshot);
        List<Map<String, Object>> rest = ticks.subList(half, ticks.size());
        assertThat(bits(steps(restored, rest))).isEqualTo(bits(steps(filter, rest)));
        assertThat(restored.totalLogLikelihood()).isEqualTo(filter.totalLogLikelihood());
        assertThat(restored.sampled()).isEqualTo(filter.sampled());
    }
}
