package dev.hoist.load.peer;

/** The Robot benchmark as matrices. A reading is the three commands, the acceleration and the GPS fix. */
final class RobotSystem {
    static final int ACCELERATION = 3;
    static final int FIX = 4;
    static final double MOTION_NOISE = 0.01;
    static final double ACCELERATION_NOISE = 0.1;
    static final double FIX_NOISE = 0.001;

    private RobotSystem() {}

    static double[] start() {
        return new double[] {50, 0, 0.5};
    }

    static double[][] motion() {
        return new double[][] {{1, 0.1, 0}, {0, 1, 0.1}, {0, 0, 0}};
    }

    /** The measurement matrix that reads one component of the state. */
    static double[][] reads(int component) {
        double[][] matrix = new double[1][3];
        matrix[0][component] = 1;
        return matrix;
    }
}
