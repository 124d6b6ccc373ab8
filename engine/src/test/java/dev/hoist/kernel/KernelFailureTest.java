package dev.hoist.kernel;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.KernelBudget;
import dev.hoist.Limits;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.compile.Compiler;
import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.compile.program.Program;
import dev.hoist.distribution.Families;
import dev.hoist.filter.FallbackMode;
import dev.hoist.filter.FilterSettings;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.step.StepLimits;
import dev.hoist.step.Stepper;
import dev.hoist.step.Variant;
import dev.hoist.symbolic.methods.Inference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever becomes of a kernel, the answers stay those of the interpreter. */
class KernelFailureTest {
    private static final String WALK = """
            let proba m y = x where
              rec x = %s (sample (gaussian (0. -> pre x, %s)))
              and () = observe (gaussian (x, 1.), y)
            """;

    private static List<Double> means(String source, boolean compiled, Recording.Compiler compiler) {
        Program program =
                Compiler.compile(source, null, Families.signatures(), new CompileLimits(262_144, 200, 100_000, 65_536));
        Stepper stepper = new Stepper(
                Stepper.prepare(program, new StepLimits(1 << 20, 100)),
                new Variant(Inference.Kind.SEMI_SYMBOLIC, false, List.of(), false, false, Variant.Mode.FILTER));
        FilterSettings settings = new FilterSettings(
                new double[0], FallbackMode.DRAW, 50, 1, 0.5, List.of(), false, compiled, Long.MAX_VALUE);
        ParticleFilter filter = new ParticleFilter(
                new KernelCache(stepper, new KernelLedger(1 << 24), compiler), settings, bytes -> {});
        List<Double> means = new ArrayList<>();
        for (int step = 0; step < 20; step++) {
            double[] inputs = {step % 3};
            double[] inPlace = filter.stepInPlace(inputs, false);
            means.add(inPlace != null ? inPlace[0] : filter.step(inputs, false).moment(0));
        }
        return means;
    }

    static Stream<Throwable> failures() {
        return Stream.of(
                new IllegalStateException("too large"),
                new VerifyError(),
                new StackOverflowError(),
                new OutOfMemoryError("Metaspace"));
    }

    @ParameterizedTest
    @MethodSource("failures")
    void theInterpreterTakesOverIfCompilingFails(Throwable failure) {
        for (String source : List.of(WALK.formatted("", "1."), WALK.formatted("value", "1."))) {
            AtomicInteger tries = new AtomicInteger();
            assertThat(means(source, true, (tree, cancellation) -> {
                        tries.incrementAndGet();
                        if (failure instanceof Error error) {
                            throw error;
                        }
                        throw (RuntimeException) failure;
                    }))
                    .isEqualTo(means(source, false, KernelEmitter::compile));
            assertThat(tries.get()).as("at most one try for each shape").isBetween(1, 2);
        }
    }

    @Test
    void andIfRunningFailsAfterSomeNumbersWereWritten() {
        for (String source : List.of(WALK.formatted("", "1."), WALK.formatted("value", "1."))) {
            AtomicInteger runs = new AtomicInteger();
            assertThat(means(
                            source,
                            true,
                            (tree, cancellation) -> new FailingKernel(KernelEmitter.compile(tree, cancellation), runs)))
                    .isEqualTo(means(source, false, KernelEmitter::compile));
            assertThat(runs.get()).isGreaterThan(FailingKernel.GOOD_RUNS);
        }
    }

    private static final class FailingKernel extends Kernel {
        static final int GOOD_RUNS = 6;
        private final Kernel real;
        private final AtomicInteger runs;

        FailingKernel(Kernel real, AtomicInteger runs) {
            super(real.needs);
            this.real = real;
            this.runs = runs;
        }

        @Override
        int run(KernelFrame frame, int[] order, int start, int end) {
            return failAfter(real.run(frame, order, start, end));
        }

        @Override
        int runInPlace(double[] row, double[] inputs, double[] parameters, double[] scratch, double[] results) {
            return failAfter(real.runInPlace(row, inputs, parameters, scratch, results));
        }

        private int failAfter(int outcome) {
            if (runs.incrementAndGet() > GOOD_RUNS) {
                throw new StackOverflowError();
            }
            return outcome;
        }
    }

    @Test
    void aBudgetIsKeptByEvictingAndChangesNoAnswer() {
        KernelBudget budget = new KernelBudget(100_000);
        List<Map<String, Object>> ticks = series("y", 1, 2, 3, 4, 5, 6, 7, 8);
        List<Model> models = IntStream.range(1, 25)
                .mapToObj(i -> Model.compile(WALK.formatted("", i + "."), null, Limits.defaults(), budget))
                .toList();
        for (Model model : models) {
            assertThat(steps(model.newFilter(), ticks).get(7).compiled()).isTrue();
            assertThat(budget.usedBytes()).isBetween(1L, 100_000L);
        }
        assertThat(budget.evictions()).isPositive();
        for (Model model : models) {
            assertThat(bits(steps(model.newFilter(), ticks)))
                    .isEqualTo(
                            bits(steps(model.newFilter(options().compiled(false).build()), ticks)));
        }
    }

    @Test
    void withNoBudgetEverythingIsInterpreted() {
        Model model = Model.compile(WALK.formatted("", "1."), null, Limits.defaults(), new KernelBudget(0));
        List<Posterior> got = steps(model.newFilter(), series("y", 2, 1, 1, 1, 1, 1));
        assertThat(got).noneMatch(Posterior::compiled);
        assertExact(got.get(0), "x", 1, 0.5);
    }
}
