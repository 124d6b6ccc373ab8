package dev.hoist.load.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ClearMotTest {
    private final ClearMot score = new ClearMot(5);

    private static double[] points(double... idsAndPlaces) {
        return idsAndPlaces;
    }

    @Test
    void countsMissesAndFalsePositives() {
        score.add(points(1, 0, 0, 2, 20, 0, 3, 40, 0, 4, 60, 0), points(7, 3, 4, 8, 20, 5.1, 9, 40, 0, 6, 60, 1));
        // Object 2 is missed, and track 8 is false: two errors for four objects.
        assertThat(score.accuracy()).isEqualTo(0.5);
    }

    @Test
    void aNewPartnerIsOneErrorEvenAfterAGap() {
        score.add(points(1, 0, 0), points(7, 0, 0));
        score.add(points(1, 0, 0), points());
        score.add(points(1, 0, 0), points(8, 0, 0));
        score.add(points(1, 0, 0), points(8, 0, 0));
        assertThat(score.accuracy()).isEqualTo(1 - 2 / 4.0);
    }

    @Test
    void pairsWithinReachStayTogetherWhenTheyCross() {
        score.add(points(1, 0, 0, 2, 4, 0), points(7, 0, 0, 8, 4, 0));
        score.add(points(1, 0, 0, 2, 4, 0), points(7, 4, 0, 8, 0, 0));
        assertThat(score.accuracy()).isEqualTo(1);
    }

    @Test
    void theNearestTrackIsGivenUpIfThatMatchesMore() {
        score.add(points(1, 0, 0, 2, 5, 0), points(7, 1, 0, 8, -4, 0));
        assertThat(score.accuracy()).isEqualTo(1);
    }

    @Test
    void theAssignmentIsTheCheapestOfAllPermutations() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 300; trial++) {
            double[][] costs = new double[trial % 7][trial % 7];
            for (double[] row : costs) {
                Arrays.setAll(row, j -> random.nextBoolean() ? 40 : 5 * random.nextDouble());
            }
            int[] assigned = AssignmentSolver.cheapest(costs);
            assertThat(assigned).doesNotHaveDuplicates();
            assertThat(IntStream.range(0, costs.length)
                            .mapToDouble(i -> costs[i][assigned[i]])
                            .sum())
                    .isCloseTo(least(costs, 0, 0), within(1e-7));
        }
    }

    private static double least(double[][] costs, int row, int taken) {
        return IntStream.range(0, costs.length)
                .filter(j -> (taken & (1 << j)) == 0)
                .mapToDouble(j -> costs[row][j] + least(costs, row + 1, taken | (1 << j)))
                .min()
                .orElse(0);
    }
}
