package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A robot that a linear-quadratic regulator steers to the origin. The loss is the regulator's, from step 2. */
final class RobotWorld implements World {
    private static final double[] GAIN = {-0.7332557702942065, -1.2607788918663734, -0.11874552368134039};
    private static final int FIX_EVERY_STEPS = 50;
    private static final double MOTION_NOISE = 0.01;
    /** Both sensors' variance. The model trusts the GPS a hundred times more, as in the paper's code. */
    private static final double SENSOR_NOISE = 0.1;

    private final SplittableRandom random;
    private final boolean delayed;
    private final List<Double> positions = new ArrayList<>();
    private double position;
    private double speed;
    private double acceleration;
    private double command;
    private double total;

    RobotWorld(SplittableRandom random, boolean delayed) {
        this.random = random;
        this.delayed = delayed;
    }

    @Override
    public double[] read() {
        boolean first = positions.isEmpty();
        position = Scenes.normal(random, first ? 50 : position + 0.1 * speed, MOTION_NOISE);
        speed = Scenes.normal(random, first ? 0 : speed + 0.1 * acceleration, MOTION_NOISE);
        acceleration = Scenes.normal(random, first ? 0.5 : command, MOTION_NOISE);
        positions.add(position);
        if (!first) {
            total += position * position + 0.1 * speed * speed + 0.1 * acceleration * acceleration + command * command;
        }
        double felt = Scenes.normal(random, acceleration, SENSOR_NOISE);
        double delay = Double.NaN;
        double fix = Double.NaN;
        if (positions.size() % FIX_EVERY_STEPS == 0) {
            int age = delayed ? random.nextInt(2, 6) : 0;
            delay = age;
            fix = Scenes.normal(random, positions.get(positions.size() - 1 - age), SENSOR_NOISE);
        }
        return delayed ? new double[] {0, 0, command, felt, delay, fix} : new double[] {0, 0, command, felt, fix};
    }

    @Override
    public void judge(Estimate estimate) {
        command = GAIN[0] * estimate.mean[0] + GAIN[1] * estimate.mean[1] + GAIN[2] * estimate.mean[2];
    }

    @Override
    public double loss() {
        return total / (positions.size() - 1);
    }
}
