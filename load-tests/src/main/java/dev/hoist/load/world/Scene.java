package dev.hoist.load.world;

import java.util.ArrayList;
import java.util.List;

/** The truth and the readings of a run in which the estimates change nothing, one row a step. */
public record Scene(List<double[]> truth, List<double[]> readings) {
    Scene() {
        this(new ArrayList<>(), new ArrayList<>());
    }

    void add(double[] state, double... reading) {
        truth.add(state);
        readings.add(reading);
    }
}
