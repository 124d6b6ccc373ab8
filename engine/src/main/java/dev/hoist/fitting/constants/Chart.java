package dev.hoist.fitting.constants;

import java.util.ArrayList;
import java.util.List;

/**
 * Maps the search's coordinates to the values of the parameters. Each coordinate has a range of its own, whatever the
 * others are, so that a box holds all the values that are allowed.
 */
public final class Chart {
    /** Writes the parameters that some coordinates decide. */
    interface Piece {
        void write(double[] x, double[] values);
    }

    /**
     * A fitted number as the user knows it.
     *
     * @param places where it lies among the parameters' values: twice for an item of a symmetric matrix
     * @param coordinate the one that has most to do with it
     * @param share whether it is one of several that add up to a fixed total
     */
    public record Cell(String name, List<Integer> places, int coordinate, boolean share) {
        public int place() {
            return places.get(0);
        }
    }

    public final List<Coordinate> coordinates = new ArrayList<>();
    public final List<Cell> cells = new ArrayList<>();
    final List<Piece> pieces = new ArrayList<>();

    /** The values that were given, in the layout of a kernel's parameters. */
    public final double[] given;

    Chart(double[] given) {
        this.given = given;
    }

    public double[] values(double[] x) {
        double[] values = given.clone();
        for (Piece piece : pieces) {
            piece.write(x, values);
        }
        return values;
    }

    public double[] start() {
        return coordinates.stream().mapToDouble(Coordinate::start).toArray();
    }

    /** How much each value changes for a change in one coordinate, measured over about {@code step}. */
    public double[] derivatives(double[] x, int coordinate, double step) {
        double[] above = x.clone();
        double[] below = x.clone();
        double reach = Math.max(step, 16 * Math.ulp(x[coordinate]));
        above[coordinate] = coordinates.get(coordinate).clip(x[coordinate] + reach);
        below[coordinate] = coordinates.get(coordinate).clip(x[coordinate] - reach);
        double[] slopes = values(above);
        double[] lower = values(below);
        for (int i = 0; i < slopes.length; i++) {
            slopes[i] = (slopes[i] - lower[i]) / (above[coordinate] - below[coordinate]);
        }
        return slopes;
    }
}
