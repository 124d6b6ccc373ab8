package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import java.util.SplittableRandom;

/** SLAM: each particle draws its slips, and holds the probability that each cell is black. */
final class SlamFilter implements Tracker {
    private static final int CELLS = 11;
    private static final double SLIP = 0.1;
    private static final double WRONG = 0.1;

    private final Estimate estimate = new Estimate(1 + CELLS);
    private final Population particles;
    private final double[] sums = new double[CELLS];
    private double[] positions;
    private double[] maps;
    private double[] spareMaps;

    SlamFilter(int size, long seed) {
        particles = new Population(size, seed);
        positions = new double[size];
        maps = new double[size * CELLS];
        spareMaps = new double[size * CELLS];
        estimate.positions = new double[CELLS];
        reset();
    }

    @Override
    public Estimate step(double[] reading) {
        int command = (int) reading[0];
        double ifBlack = reading[1] == 1 ? 1 - WRONG : WRONG;
        SplittableRandom random = particles.random;
        for (int i = 0; i < particles.size; i++) {
            int x = (int) positions[i];
            if (random.nextDouble() >= SLIP) {
                x = Math.max(0, Math.min(CELLS - 1, x + command));
                positions[i] = x;
            }
            double black = maps[i * CELLS + x];
            double likelihood = black * ifBlack + (1 - black) * (1 - ifBlack);
            maps[i * CELLS + x] = black * ifBlack / likelihood;
            particles.logWeights[i] += Math.log(likelihood);
        }
        estimate.logLikelihood = particles.weigh();
        report();
        if (particles.resample()) {
            positions = particles.inherit(positions);
            double[] old = maps;
            for (int i = 0; i < particles.size; i++) {
                System.arraycopy(old, particles.parents[i] * CELLS, spareMaps, i * CELLS, CELLS);
            }
            maps = spareMaps;
            spareMaps = old;
        }
        return estimate;
    }

    private void report() {
        particles.report(estimate, 0, positions);
        Arrays.fill(sums, 0);
        Arrays.fill(estimate.positions, 0);
        for (int i = 0; i < particles.size; i++) {
            double weight = particles.weights[i];
            estimate.positions[(int) positions[i]] += weight;
            for (int cell = 0; cell < CELLS; cell++) {
                sums[cell] += weight * maps[i * CELLS + cell];
            }
        }
        for (int cell = 0; cell < CELLS; cell++) {
            double p = sums[cell] / particles.total;
            estimate.set(1 + cell, p, p * (1 - p));
            estimate.positions[cell] /= particles.total;
        }
    }

    @Override
    public void reset() {
        particles.reset();
        Arrays.fill(positions, 0);
        Arrays.fill(maps, 0.5);
    }
}
