package dev.hoist.load.world;

import java.util.Arrays;

/** The assignment problem, for the dozen or so targets of one step. */
final class AssignmentSolver {
    private AssignmentSolver() {}

    /**
     * The column for each row of a square matrix that makes the total least. Each row is added along the cheapest chain
     * of displacements that ends in a free column.
     */
    static int[] cheapest(double[][] costs) {
        int size = costs.length;
        int[] rowOf = new int[size];
        Arrays.fill(rowOf, -1);
        for (int row = 0; row < size; row++) {
            int[] from = new int[size];
            double[] price = prices(costs, row, rowOf, from);
            int column = -1;
            for (int j = 0; j < size; j++) {
                if (rowOf[j] < 0 && (column < 0 || price[j] < price[column])) {
                    column = j;
                }
            }
            for (; from[column] >= 0; column = from[column]) {
                rowOf[column] = rowOf[from[column]];
            }
            rowOf[column] = row;
        }
        int[] columnOf = new int[size];
        for (int j = 0; j < size; j++) {
            columnOf[rowOf[j]] = j;
        }
        return columnOf;
    }

    /** Bellman-Ford: what it costs to fill each column, and the column whose row moves there (-1 for the new row). */
    private static double[] prices(double[][] costs, int row, int[] rowOf, int[] from) {
        double[] price = costs[row].clone();
        Arrays.fill(from, -1);
        for (boolean changed = true; changed; ) {
            changed = false;
            for (int left = 0; left < price.length; left++) {
                for (int j = 0; rowOf[left] >= 0 && j < price.length; j++) {
                    double moved = price[left] - costs[rowOf[left]][left] + costs[rowOf[left]][j];
                    // The margin keeps rounding from making a cycle look like a gain.
                    if (moved < price[j] - 1e-9) {
                        price[j] = moved;
                        from[j] = left;
                        changed = true;
                    }
                }
            }
        }
        return price;
    }
}
