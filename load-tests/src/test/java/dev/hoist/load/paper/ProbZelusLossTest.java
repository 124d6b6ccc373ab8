package dev.hoist.load.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hoist.load.world.Problem;
import dev.hoist.load.world.Scene;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;

/** At the paper's particle counts, SLAM and MTT must lose no more than ProbZelus does, within sampling error. */
class ProbZelusLossTest {
    private static final Path STREAMS = Path.of("..", "..", "shared", "benchmarks");

    @Test
    void slam() {
        assertNoWorse(new Experiment(Problem.SLAM, null, 1, 0.5), Problem.SLAM.particles(), 30, 0.59, 2.6);
    }

    /** Hoist is scored on its heaviest particle's tracks, and ProbZelus on those of a particle drawn at each step. */
    @Test
    void mtt() throws IOException {
        Optional<Scene> scene = RecordedScenes.read(STREAMS, Problem.MTT);
        String reason = "the reference data is not beside the project: ../shared/benchmarks/mtt";
        assertThat(scene.isEmpty() && "true".equals(System.getenv("CI")))
                .as(reason)
                .isFalse();
        assumeTrue(scene.isPresent(), reason);
        assertNoWorse(new Experiment(Problem.MTT, scene.orElseThrow(), 1, 0.5), Problem.MTT.particles(), 10, 4.1, 5.1);
    }

    /** Sign tests: no more runs exceed ProbZelus's median and 90% quantile than chance allows, at the 1% level. */
    private static void assertNoWorse(Experiment experiment, int particles, int runs, double median, double p90) {
        double[] losses = new double[runs];
        Arrays.setAll(losses, i -> experiment.run(Contender.SSI, particles, i).loss());
        assertThat(Arrays.stream(losses).filter(loss -> loss > median).count())
                .as("runs above the median, of %s", Arrays.toString(losses))
                .isLessThanOrEqualTo(new BinomialDistribution(runs, 0.5).inverseCumulativeProbability(0.99));
        assertThat(Arrays.stream(losses).filter(loss -> loss > p90).count())
                .as("runs above the 90%% quantile, of %s", Arrays.toString(losses))
                .isLessThanOrEqualTo(new BinomialDistribution(runs, 0.1).inverseCumulativeProbability(0.99));
    }
}
