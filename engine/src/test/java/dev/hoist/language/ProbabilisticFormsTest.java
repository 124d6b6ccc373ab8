package dev.hoist.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.Posterior;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProbabilisticFormsTest {
    /** Each is x₁ ~ N(0, 1), xₜ ~ N(xₜ₋₁, 1), yₜ ~ N(xₜ, 1). */
    @ParameterizedTest
    @ValueSource(strings = {"""
        let proba m y = x where
          rec x = sample (gaussian (0., 1.)) -> sample (gaussian (pre x, 1.))
          and () = observe (gaussian (x, 1.), y)""", """
        let proba m y = x where
          rec () = observe (normal x 1) y
          and x = sample (normal (last x) 1)
          and init x = 0""", """
        let prior = gaussian (0., 1.)
        let around x = gaussian (x, 1.)
        let proba m y = let rec x = sample (prior -> around (pre x)) in observe (around x, y); x""", """
        let proba m y = x.(0) where
          rec x = sample (mv_gaussian (zeros 1 fby x, eye 1))
          and () = observe (gaussian (eye 1 *@ x, 1.), y)""", """
        let proba m y = x where
          rec x = (0. fby x) +. Array.fold_left (+.) 0. (Array.init 4 (fun _ -> sample (gaussian (0., 0.25))))
          and () = List.iter (fun v -> observe (gaussian (x, 2.), v)) [y; y]""", """
        open Probzelus
        open Distribution
        open Infer_semi_symbolic
        open Walklib

        let noise = 1.

        let proba walk y = x where
          rec x = sample (Distribution.gaussian ((const 0., 1.) fby (mult (const 1., x), Config.noise)))
          and () = observe (gaussian (x +~ const 2., 1.), y +. 2.)

        let atomic node main particles (truth, y) = (d, e) where
          rec d = infer_marginal particles walk y
          and e = Metrics.mse (truth, d)
          and () = print_string ("error: " ^ string_of_float e ^ "\\n")"""})
    void everySpellingOfARandomWalkGivesTheKalmanFilter(String source) {
        List<Posterior> posteriors = Streams.run(source, List.of(1., 2., 3.));
        assertThat(posteriors).allMatch(Posterior::exact);
        assertThat(posteriors.stream().mapToDouble(p -> p.mean(0)).toArray())
                .containsExactly(new double[] {0.5, 1.4, 31. / 13}, within(1e-12));
        assertThat(posteriors.stream().mapToDouble(p -> p.variance(0)).toArray())
                .containsExactly(new double[] {0.5, 0.6, 8. / 13}, within(1e-12));
    }

    @Test
    void anInitSamplesOnceAndAgainAfterAReset() {
        String source = """
                let proba coin flip = p where
                  rec init p = sample (beta (1., 1.))
                  and () = observe (bernoulli p, flip)
                let proba m (flip, swapped) = reset coin flip every swapped
                """;
        assertThat(Streams.means(source, List.of(true, true, false, true), List.of(false, false, true, false)))
                .containsExactly(new double[] {2. / 3, 3. / 4, 1. / 3, 2. / 4}, within(1e-12));
    }

    @Test
    void anIfKeepsItsConditionSymbolic() {
        String source = """
                let proba m alarm = fire where
                  rec fire = sample (bernoulli 0.2)
                  and () = observe (bernoulli (ite fire (const 0.9) (const 0.1)), alarm)
                """;
        Posterior posterior = Streams.run(source, List.of(true)).get(0);
        assertThat(posterior.exact()).isTrue();
        assertThat(posterior.mean("fire")).isCloseTo(0.18 / (0.18 + 0.08), within(1e-12));
    }

    @Test
    void onlyTheBranchTakenScores() {
        String source = "let proba m c = 0 where present c -> do () = factor (-2.) done else do () = factor (-3.) done";
        assertThat(Streams.run(source, List.of(true, false)).stream()
                        .mapToDouble(Posterior::logLikelihood)
                        .toArray())
                .containsExactly(new double[] {-2, -3}, within(1e-12));
    }
}
