package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;

/** Plays a scene of moving targets. The loss is 1/MOTA - 1, which is infinite unless MOTA is positive. */
final class TargetWorld implements World {
    private static final double MATCHING_DISTANCE = 5;

    private final Scene scene;
    private final ClearMot score = new ClearMot(MATCHING_DISTANCE);
    private int steps;

    TargetWorld(Scene scene) {
        this.scene = scene;
    }

    @Override
    public double[] read() {
        return scene.readings().get(steps++);
    }

    @Override
    public void judge(Estimate estimate) {
        score.add(scene.truth().get(steps - 1), estimate.tracks);
    }

    @Override
    public double loss() {
        return score.accuracy() > 0 ? 1 / score.accuracy() - 1 : Double.POSITIVE_INFINITY;
    }
}
