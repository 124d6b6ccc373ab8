package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * MTT: each particle draws the deaths, the births and the pairing, and has a Kalman filter for each track. The two axes
 * move alike and independently, so they share one covariance of position and velocity.
 */
final class TargetFilter implements Tracker {
    private static final double SURVIVAL = Math.exp(-0.02);
    private static final double NO_BIRTH = Math.exp(-0.1);
    private static final int MAX_TRIES = 100_000;

    // A track is a run of these numbers.
    private static final int ID = 0;
    private static final int X = 1;
    private static final int Y = 2;
    private static final int VX = 3;
    private static final int VY = 4;
    private static final int PP = 5;
    private static final int PV = 6;
    private static final int VV = 7;
    private static final int WIDTH = 8;
    private static final double[] NEWBORN = {0, 0, 0, 0, 0, 1, 0, 0.001};

    private final Estimate estimate = new Estimate(1);
    private final Population particles;
    private final double[] scores;
    private Generation current;
    private Generation next;
    private int[] order = {};

    TargetFilter(int size, long seed) {
        particles = new Population(size, seed);
        scores = new double[size];
        current = new Generation(size);
        next = new Generation(size);
    }

    @Override
    public Estimate step(double[] detections) {
        int seen = detections.length / 2;
        next.makeRoom(seen);
        if (order.length < seen) {
            order = new int[seen];
        }
        int tries = 0;
        for (boolean alive = false; !alive; tries++) {
            if (tries == MAX_TRIES) {
                throw new IllegalStateException("no particle explains " + seen + " detections");
            }
            for (int i = 0; i < particles.size; i++) {
                scores[i] = particles.logWeights[i] > Double.NEGATIVE_INFINITY && propose(i, seen)
                        ? particles.logWeights[i] + score(i, detections)
                        : Double.NEGATIVE_INFINITY;
                alive |= scores[i] > Double.NEGATIVE_INFINITY;
            }
        }
        System.arraycopy(scores, 0, particles.logWeights, 0, particles.size);
        estimate.logLikelihood = particles.weigh() - Math.log(tries);
        report();
        if (particles.resample()) {
            current.copy(next, particles.parents);
        } else {
            Generation stepped = next;
            next = current;
            current = stepped;
        }
        return estimate;
    }

    /** Draws the deaths and the births. False if that leaves more tracks than detections. */
    private boolean propose(int particle, int seen) {
        SplittableRandom random = particles.random;
        int from = particle * current.stride;
        int to = particle * next.stride;
        int count = 0;
        next.counts[particle] = 0;
        for (int k = 0; k < current.counts[particle]; k++) {
            if (random.nextDouble() < SURVIVAL) {
                if (count == seen) {
                    return false;
                }
                System.arraycopy(current.tracks, from + k * WIDTH, next.tracks, to + count++ * WIDTH, WIDTH);
            }
        }
        int id = current.nextIds[particle];
        for (double product = random.nextDouble(); product > NO_BIRTH; product *= random.nextDouble()) {
            if (count == seen) {
                return false;
            }
            System.arraycopy(NEWBORN, 0, next.tracks, to + count * WIDTH, WIDTH);
            next.tracks[to + count++ * WIDTH + ID] = id++;
        }
        next.counts[particle] = count;
        next.nextIds[particle] = id;
        return true;
    }

    /** Shuffles the detections, gives the first to the tracks and takes the rest as clutter. */
    private double score(int particle, double[] detections) {
        int seen = detections.length / 2;
        for (int k = 0; k < seen; k++) {
            int other = particles.random.nextInt(k + 1);
            order[k] = order[other];
            order[other] = k;
        }
        int count = (int) next.counts[particle];
        double score = -1;
        for (int k = 0; k < seen; k++) {
            double x = detections[2 * order[k]];
            double y = detections[2 * order[k] + 1];
            if (k < count) {
                score += follow(next.tracks, particle * next.stride + k * WIDTH, x, y);
            } else {
                // The factor k - count + 1 builds the factorial in the Poisson probability of the clutter's count.
                score -= Normal.LOG_TWO_PI + Math.log(10.0 * (k - count + 1)) + (x * x + y * y) / 20;
            }
        }
        return score;
    }

    /** Moves a track, updates it with a detection, and gives the detection's log density. */
    private static double follow(double[] tracks, int at, double x, double y) {
        double pp = tracks[at + PP] + 2 * tracks[at + PV] + tracks[at + VV] + 0.01;
        double pv = tracks[at + PV] + tracks[at + VV];
        double spread = pp + 1;
        double positionGain = pp / spread;
        double velocityGain = pv / spread;
        double errorX = x - tracks[at + X] - tracks[at + VX];
        double errorY = y - tracks[at + Y] - tracks[at + VY];
        tracks[at + X] += tracks[at + VX] + positionGain * errorX;
        tracks[at + Y] += tracks[at + VY] + positionGain * errorY;
        tracks[at + VX] += velocityGain * errorX;
        tracks[at + VY] += velocityGain * errorY;
        tracks[at + PP] = positionGain;
        tracks[at + PV] = velocityGain;
        tracks[at + VV] += 0.1 - velocityGain * pv;
        return -Normal.LOG_TWO_PI - Math.log(spread) - 0.5 * (errorX * errorX + errorY * errorY) / spread;
    }

    private void report() {
        particles.report(estimate, 0, next.counts);
        int count = (int) next.counts[particles.heaviest];
        estimate.tracks = new double[count * Estimate.TRACK_WIDTH];
        for (int k = 0; k < count; k++) {
            int from = particles.heaviest * next.stride + k * WIDTH;
            System.arraycopy(next.tracks, from, estimate.tracks, k * Estimate.TRACK_WIDTH, Estimate.TRACK_WIDTH);
        }
    }

    @Override
    public void reset() {
        particles.reset();
        Arrays.fill(current.counts, 0);
        Arrays.fill(current.nextIds, 0);
    }

    /** Every particle's tracks. */
    private static final class Generation {
        final double[] counts;
        final int[] nextIds;
        double[] tracks = {};
        int stride;

        Generation(int size) {
            counts = new double[size];
            nextIds = new int[size];
        }

        void makeRoom(int tracksEach) {
            stride = tracksEach * WIDTH;
            if (tracks.length < stride * counts.length) {
                tracks = new double[stride * counts.length];
            }
        }

        void copy(Generation source, int[] parents) {
            makeRoom(source.stride / WIDTH);
            for (int i = 0; i < parents.length; i++) {
                counts[i] = source.counts[parents[i]];
                nextIds[i] = source.nextIds[parents[i]];
                System.arraycopy(source.tracks, parents[i] * stride, tracks, i * stride, WIDTH * (int) counts[i]);
            }
        }
    }
}
