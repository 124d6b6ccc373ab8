package dev.hoist.filter;

import dev.hoist.trace.Cancellation;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;

/**
 * Merges the blends of one group of particles. The heaviest takes in all that are near it, then the heaviest that is
 * left does, and so on. A light particle may be taken in from further away, since it changes the result less. But a far
 * one never is, however light: it is another hypothesis, and the next readings may prove it right.
 */
final class Clustering {
    /** How many standard deviations apart two particles of equal weight may be. */
    private static final double NEAR = 0.7;

    private static final double FURTHEST = 2.5;
    /** How much further they may be for each factor of e between their weights. */
    private static final double PER_LOG_WEIGHT = 1.0 / 6;
    /** How many particles on each side one is compared with, so that a large group takes linear time. */
    private static final int WINDOW = 96;
    /** The same with no Gaussian to line them up by, so that no distance along the line ends the search. */
    private static final int TABLE_WINDOW = 2;

    final int hash;

    private final BlendForm form;
    private final LongConsumer memory;
    private final Blend sum;
    private Blend[] blends = new Blend[0];
    private double[] weights = new double[0];
    private double[] logWeights = new double[0];
    private boolean[] grown = new boolean[0];
    private boolean[] settled = new boolean[0];
    /** Indices in their low halves, sorted by the numbers in their high halves. */
    private long[] byWeight = new long[0];

    private long[] byPlace = new long[0];
    private int[] ranks = new int[0];
    private int[] hosts = new int[0];
    private int size;
    /** The Gaussian along which the particles are lined up, or -1 if there is none. */
    private int axis;

    Clustering(BlendForm form, LongConsumer memory) {
        this.form = form;
        this.memory = memory;
        this.hash = Objects.hashCode(form.dense.shape());
        this.sum = form.newBlend();
    }

    /** Makes room for a group, whose blends and weights the caller then fills in. */
    void begin(int members) {
        size = members;
        if (members > blends.length) {
            int room = members + members / 2;
            memory.accept(bytesEach() * (room - blends.length));
            Blend[] old = blends;
            blends = new Blend[room];
            Arrays.setAll(blends, i -> i < old.length ? old[i] : form.newBlend());
            weights = new double[room];
            logWeights = new double[room];
            grown = new boolean[room];
            settled = new boolean[room];
            byWeight = new long[room];
            byPlace = new long[room];
            ranks = new int[room];
            hosts = new int[room];
        }
    }

    /** Gives its memory back. It must not be used again. */
    void release() {
        memory.accept(-bytesEach() * blends.length);
    }

    private long bytesEach() {
        return Blend.bytes(form.gaussians, form.rootWidth);
    }

    Blend blend(int member) {
        return blends[member];
    }

    /** After a run, a member that was taken in has none. */
    double[] weights() {
        return weights;
    }

    /** The member that took this one in. */
    int hostOf(int member) {
        return hosts[member];
    }

    boolean hasGrown(int member) {
        return grown[member];
    }

    /** Gives how many members were taken in. For {@code reach}, see {@link Merger}. */
    int run(double reach, Cancellation cancellation) {
        Arrays.fill(grown, 0, size, false);
        if (reach == Double.POSITIVE_INFINITY) {
            return mergeAll();
        }
        Arrays.fill(settled, 0, size, false);
        for (int i = 0; i < size; i++) {
            cancellation.checkAt(i);
            blends[i].prepare();
            logWeights[i] = Math.log(weights[i]);
            byWeight[i] = sortable(-logWeights[i], i);
        }
        Arrays.sort(byWeight, 0, size);
        lineUp(blends[(int) byWeight[0]]);
        int merged = 0;
        for (int i = 0; i < size; i++) {
            int leader = (int) byWeight[i];
            if (!settled[leader]) {
                cancellation.check();
                settled[leader] = true;
                merged += gather(leader, -1, reach) + gather(leader, 1, reach);
                if (grown[leader]) {
                    copy(sum, blends[leader]);
                }
            }
        }
        return merged;
    }

    private int mergeAll() {
        int leader = 0;
        for (int i = 1; i < size; i++) {
            leader = weights[i] > weights[leader] ? i : leader;
        }
        for (int i = 0; i < size; i++) {
            if (i != leader) {
                absorb(blends[leader], leader, i);
            }
        }
        grown[leader] = true;
        return size - 1;
    }

    /** Sorts the members along the Gaussian that tells them apart best. */
    private void lineUp(Blend heaviest) {
        axis = -1;
        double widest = -1;
        for (int variable = 0; variable < form.gaussians; variable++) {
            double between = 0;
            double within = Double.MIN_NORMAL;
            for (int i = 0; i < size && form.gaussians > 1; i += 1 + size / 32) {
                between += Math.abs(blends[i].gaussian.mean[variable] - heaviest.gaussian.mean[variable]);
                within += Math.sqrt(blends[i].gaussian.variance(variable));
            }
            axis = between / within > widest ? variable : axis;
            widest = Math.max(widest, between / within);
        }
        for (int i = 0; i < size; i++) {
            double place = 0;
            for (int j = 0; axis < 0 && j < form.rootWidth; j++) {
                place += blends[i].parameters[j] * (1 + j * 0.618 % 1);
            }
            byPlace[i] = sortable(axis < 0 ? place : blends[i].gaussian.mean[axis] - heaviest.gaussian.mean[axis], i);
        }
        Arrays.sort(byPlace, 0, size);
        for (int rank = 0; rank < size; rank++) {
            ranks[(int) byPlace[rank]] = rank;
        }
    }

    /** Takes in what is near the leader on one side of it. The sum is kept apart, so that the leader does not wander. */
    private int gather(int leader, int direction, double reach) {
        Blend own = blends[leader];
        double furthest = axis < 0 ? 0 : FURTHEST * reach * Math.sqrt(own.gaussian.variance(axis));
        int window = axis < 0 ? TABLE_WINDOW : WINDOW;
        int merged = 0;
        for (int rank = ranks[leader] + direction, seen = 0;
                rank >= 0 && rank < size && seen < window;
                rank += direction) {
            int other = (int) byPlace[rank];
            if (axis >= 0 && Math.abs(blends[other].gaussian.mean[axis] - own.gaussian.mean[axis]) > furthest) {
                break;
            }
            double limit = reach * Math.min(FURTHEST, NEAR + PER_LOG_WEIGHT * (logWeights[leader] - logWeights[other]));
            if (!settled[other] && own.divergence(blends[other], form.roots, limit * limit) <= limit * limit) {
                if (!grown[leader]) {
                    copy(own, sum);
                    grown[leader] = true;
                }
                absorb(sum, leader, other);
                settled[other] = true;
                merged++;
            } else {
                seen++;
            }
        }
        return merged;
    }

    private void absorb(Blend into, int leader, int other) {
        weights[leader] += weights[other];
        into.absorb(blends[other], form.roots, weights[other] / weights[leader]);
        weights[other] = 0;
        hosts[other] = leader;
    }

    private static void copy(Blend from, Blend to) {
        to.gaussian.copy(from.gaussian);
        System.arraycopy(from.parameters, 0, to.parameters, 0, to.parameters.length);
    }

    /** The bits of a float sort as it does once those of a negative one are flipped. */
    private static long sortable(double key, int index) {
        int bits = Float.floatToIntBits((float) key);
        return (long) (bits ^ ((bits >> 31) & Integer.MAX_VALUE)) << 32 | index;
    }
}
