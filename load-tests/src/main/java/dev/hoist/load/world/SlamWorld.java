package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;
import java.util.SplittableRandom;

/**
 * A robot on a row of cells, which turns round where a draw from its posterior says that it has reached an end. The
 * loss is the mean over the steps of the squared errors of the position and of each cell's probability.
 */
final class SlamWorld implements World {
    private static final int[] MAP = {0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 1};
    private static final int LAST = MAP.length - 1;
    private static final double SLIP = 0.1;
    private static final double WRONG = 0.1;

    private final SplittableRandom random;
    private int position;
    private int command = 1;
    private int steps;
    private double total;

    SlamWorld(SplittableRandom random) {
        this.random = random;
    }

    @Override
    public double[] read() {
        steps++;
        if (random.nextDouble() >= SLIP) {
            position = Math.max(0, Math.min(LAST, position + command));
        }
        return new double[] {command, random.nextDouble() < WRONG ? 1 - MAP[position] : MAP[position]};
    }

    @Override
    public void judge(Estimate estimate) {
        for (int i = 0; i <= MAP.length; i++) {
            double error = estimate.mean[i] - (i == 0 ? position : MAP[i - 1]);
            total += error * error;
        }
        double draw = random.nextDouble();
        if (draw < estimate.positions[0]) {
            command = 1;
        } else if (draw >= 1 - estimate.positions[LAST]) {
            command = -1;
        }
    }

    @Override
    public double loss() {
        return total / steps;
    }
}
