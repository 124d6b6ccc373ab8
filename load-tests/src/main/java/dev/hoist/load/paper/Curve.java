package dev.hoist.load.paper;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A method's points, by rising number of particles, and the first that reaches the target, if one does. */
public record Curve(
        String method, List<Point> points, @Nullable Point needed) {
    private static final int[] COUNTS = {
        1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000
    };

    /** Tries more and more particles until the target is reached, and then {@code beyond} more counts. */
    static Curve climb(Contender method, IntFunction<Point> measure, double target, int mostParticles, int beyond) {
        List<Point> points = new ArrayList<>();
        Point needed = null;
        for (int count : COUNTS) {
            if (count > mostParticles || (needed != null && (needed.exact() || beyond-- == 0))) {
                break;
            }
            Point point = measure.apply(count);
            points.add(point);
            if (needed == null && (point.exact() || point.reaches(target))) {
                needed = point;
            }
        }
        return new Curve(method.id(), points, needed);
    }
}
