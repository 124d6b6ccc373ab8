package dev.hoist;

import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.bits;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.testing.Data;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CancellationTest {
    /** Cancels at the first look, then at a later one, and so on until the step gets through. */
    @ParameterizedTest
    @CsvSource({
        "nile, AUTO, 1",
        "outlier, AUTO, 200",
        "range-bearing, AUTO, 300",
        "range-bearing, DRAW, 20000",
        "slam, DRAW, 30",
        "stochastic-volatility, MOMENTS, 10"
    })
    void aStepThatIsCancelledAtAnyPointChangesNothing(String name, Fallback fallback, int particles) {
        FilterOptions settings = options()
                .fallback(fallback)
                .particles(particles)
                .quantiles(List.of(0.5))
                .build();
        List<Map<String, Object>> ticks = Data.ticks(name).subList(0, 8);
        Filter filter = Data.model(name).newFilter(settings);
        List<Posterior> got = new ArrayList<>();
        for (Map<String, Object> tick : ticks) {
            byte[] before = filter.snapshot();
            for (int allowed = 0; ; allowed += 1 + allowed / 2) {
                AtomicInteger looks = new AtomicInteger(allowed);
                filter.cancelWhen(() -> looks.getAndDecrement() <= 0);
                try {
                    got.add(filter.step(tick));
                    assertThat(allowed).isPositive();
                    break;
                } catch (HoistException cancelled) {
                    assertThat(cancelled.code()).isEqualTo(ErrorCode.CANCELLED);
                    assertThat(Arrays.equals(filter.snapshot(), before)).isTrue();
                }
            }
        }
        assertThat(bits(got)).isEqualTo(bits(steps(Data.model(name).newFilter(settings), ticks)));
    }

    @Test
    void aMixtureThatRunsItsKernelForOneParticleAtATimeLooksInBetween() {
        int particles = 5000;
        Filter filter = Model.compile("""
                let proba drawn y = x where
                  rec x = value (sample (gaussian (0., 1.)))
                  and () = observe (gaussian (sin x, 1.), y)
                """)
                .newFilter(
                        options().fallback(Fallback.AUTO).particles(particles).build());
        AtomicInteger looks = new AtomicInteger();
        filter.cancelWhen(() -> looks.incrementAndGet() > particles / 10);
        assertRefused(() -> filter.step(Map.of("y", 0.5)), ErrorCode.CANCELLED);
    }

    @Test
    void soCanAForecastAndAStepInPlace() {
        Model nile = Data.model("nile");
        Filter filter = nile.newFilter();
        steps(filter, Data.ticks("nile"));
        filter.cancelWhen(() -> true);
        assertRefused(() -> filter.step(Map.of("flow", 1000)), ErrorCode.CANCELLED);
        assertRefused(() -> filter.forecast(List.of(nile.newTick())), ErrorCode.CANCELLED);
        filter.cancelWhen(null);
        assertThat(filter.step(Map.of("flow", 1000)).step())
                .isEqualTo(Data.ticks("nile").size() + 1);
    }
}
