package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where a search ended, and what is known of the surface there. The search fills it in. */
public final class Maximum {
    /** How one coordinate stands. */
    public enum Standing {
        /** The likelihood falls on both sides. */
        INSIDE,
        /** At the low end of its range, or on the way there with nothing left to gain. */
        LOW,
        HIGH,
        /** Beside values at which the filter fails. */
        WALL,
        /** It has no effect. */
        FLAT,
        /** Others can make up for a change in it. */
        TANGLED
    }

    /** Why the point is not known to be a maximum. */
    public enum Trouble {
        /** The likelihood grows for ever as a variance shrinks. */
        UNBOUNDED,
        /** Values at which the filter fails are in the way. */
        BLOCKED,
        /** The surface does not curve down in every direction. */
        NOT_CONCAVE,
        /** It still slopes. */
        STALLED,
        /** It is too noisy or jumpy to tell. */
        ROUGH,
        OUT_OF_PASSES
    }

    public final Standing[] standings;
    /** The sets of {@link Standing#TANGLED} coordinates that make up for each other. */
    public final List<List<Integer>> tangles = new ArrayList<>();

    public Trial point;
    /** Of the coordinates, with those that are not {@link Standing#INSIDE} held as far as need be. */
    public double[][] covariance;

    public List<Integer> softest = List.of();

    @Nullable
    public Trouble trouble;
    /** Another maximum, whose likelihood is close or was passed over. */
    @Nullable
    public Maximum rival;
    /** The standard deviation of the noise in the log likelihood. */
    public double noise;

    public Maximum(Trial point, @Nullable Trouble trouble) {
        this.point = point;
        this.trouble = trouble;
        this.standings = new Standing[point.x.length];
        this.covariance = new double[point.x.length][point.x.length];
        Arrays.fill(standings, Standing.INSIDE);
    }

    /** Notes the coordinates that take much part in the direction of least curvature. One with a scale of 0 takes none. */
    void noteSoftest(double[] direction, double[] scale) {
        double[] shares = new double[scale.length];
        Arrays.setAll(shares, i -> scale[i] == 0 ? 0 : Math.abs(direction[i] / scale[i]));
        softest = IntStream.range(0, shares.length)
                .filter(i -> shares[i] > Dense.norm(shares) / 5)
                .boxed()
                .toList();
    }

    public boolean converged() {
        return trouble == null;
    }

    public List<Integer> with(Standing... wanted) {
        List<Integer> found = new ArrayList<>();
        for (int i = 0; i < standings.length; i++) {
            if (Arrays.asList(wanted).contains(standings[i])) {
                found.add(i);
            }
        }
        return found;
    }
}
