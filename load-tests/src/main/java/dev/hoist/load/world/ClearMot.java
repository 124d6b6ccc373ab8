package dev.hoist.load.world;

import dev.hoist.load.tracker.Estimate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Multiple object tracking accuracy (MOTA), the CLEAR MOT metric of Bernardin and Stiefelhagen. */
final class ClearMot {
    private final double reach;
    /** For each object's id, that of the track which it was last matched with. */
    private final Map<Long, Long> partners = new HashMap<>();

    private long objectCount;
    private long errors;

    ClearMot(double reach) {
        this.reach = reach;
    }

    /** Scores one step. Both arguments are runs of id, x and y. */
    void add(double[] truth, double[] estimated) {
        List<Point> objects = points(truth);
        List<Point> tracks = points(estimated);
        objectCount += objects.size();
        // A pair stays together while it is within reach, even if another track is now nearer.
        objects.removeIf(object -> tracks.removeIf(
                track -> Objects.equals(partners.get(object.id), track.id) && object.distance(track) <= reach));

        int size = Math.max(objects.size(), tracks.size());
        double unmatched = reach * (size + 1);
        double[][] costs = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                boolean real = i < objects.size() && j < tracks.size();
                double distance = real ? objects.get(i).distance(tracks.get(j)) : unmatched;
                costs[i][j] = distance <= reach ? distance : unmatched;
            }
        }
        int[] assigned = AssignmentSolver.cheapest(costs);
        errors += objects.size() + tracks.size();
        for (int i = 0; i < objects.size(); i++) {
            if (costs[i][assigned[i]] <= reach) {
                Long before = partners.put(objects.get(i).id, tracks.get(assigned[i]).id);
                // The pair is neither a miss nor a false positive, but a change of partner is an error.
                errors -= before == null ? 2 : 1;
            }
        }
    }

    /** MOTA: 1 - (misses + false positives + changes of partner) / objects seen. */
    double accuracy() {
        return 1 - (double) errors / Math.max(1, objectCount);
    }

    private static List<Point> points(double[] flat) {
        List<Point> points = new ArrayList<>();
        for (int i = 0; i < flat.length; i += Estimate.TRACK_WIDTH) {
            points.add(new Point(Math.round(flat[i]), flat[i + 1], flat[i + 2]));
        }
        return points;
    }

    private record Point(long id, double x, double y) {
        double distance(Point other) {
            return Math.hypot(x - other.x, y - other.y);
        }
    }
}
