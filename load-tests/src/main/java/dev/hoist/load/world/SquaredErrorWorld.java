package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;

/** Plays a scene. The loss is the mean over the steps of the outputs' squared errors, summed. */
final class SquaredErrorWorld implements World {
    private final Scene scene;
    private int steps;
    private double total;

    SquaredErrorWorld(Scene scene) {
        this.scene = scene;
    }

    @Override
    public double[] read() {
        return scene.readings().get(steps++);
    }

    @Override
    public void judge(Estimate estimate) {
        double[] truth = scene.truth().get(steps - 1);
        for (int i = 0; i < truth.length; i++) {
            double error = estimate.mean[i] - truth[i];
            total += error * error;
        }
    }

    @Override
    public double loss() {
        return total / steps;
    }
}
