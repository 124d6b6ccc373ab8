package dev.hoist.load.speed;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** A measurement that gets a JVM of its own, started with these flags, and gives one or more lines of the table. */
record Row(String name, List<String> jvmFlags, Measurement measurement) {
    /** The filters that Hoist is compared with use one thread, so it does too. */
    static final List<String> ONE_THREAD = List.of("-Dhoist.threads=1");

    interface Measurement {
        List<Figure> take(MeasuringTime measuring) throws IOException;
    }

    static List<Row> all() {
        return Stream.of(
                        FilterRows.rows(),
                        FallbackRows.rows(),
                        FittingRows.rows(),
                        SmoothingRows.rows(),
                        ScalingRows.rows(),
                        SocketRows.rows(),
                        SnapshotRows.rows(),
                        CostRows.rows(),
                        ClusterRows.rows())
                .flatMap(List::stream)
                .toList();
    }
}
