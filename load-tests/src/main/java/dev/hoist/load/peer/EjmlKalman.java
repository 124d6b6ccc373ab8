package dev.hoist.load.peer;

import dev.hoist.load.hand.Normal;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.ArrayList;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** A Kalman filter on EJML's procedural interface, its fastest general one, with every matrix allocated once. */
public final class EjmlKalman implements Tracker {
    private final Estimate estimate;
    private final double[] start;
    private final DMatrixRMaj motion;
    private final DMatrixRMaj noise;
    private final int commands;
    private final List<Sensor> sensors = new ArrayList<>();
    private final DMatrixRMaj mean;
    private final DMatrixRMaj covariance;
    private final DMatrixRMaj moved;
    private final DMatrixRMaj product;
    private boolean started;

    /** The first state has the motion's noise about {@code start}. A reading begins with the commands, if any. */
    EjmlKalman(double[] start, double[][] motion, double noise, int commands) {
        int size = start.length;
        this.start = start;
        this.motion = new DMatrixRMaj(motion);
        this.noise = scaledIdentity(size, noise);
        this.commands = commands;
        estimate = new Estimate(size);
        mean = new DMatrixRMaj(size, 1);
        covariance = new DMatrixRMaj(size, size);
        moved = new DMatrixRMaj(size, 1);
        product = new DMatrixRMaj(size, size);
    }

    public static Tracker robot() {
        return new EjmlKalman(RobotSystem.start(), RobotSystem.motion(), RobotSystem.MOTION_NOISE, 3)
                .withSensor(RobotSystem.ACCELERATION, RobotSystem.reads(2), RobotSystem.ACCELERATION_NOISE)
                .withSensor(RobotSystem.FIX, RobotSystem.reads(0), RobotSystem.FIX_NOISE);
    }

    /** Adds a sensor whose values start at {@code offset} in a reading. */
    EjmlKalman withSensor(int offset, double[][] matrix, double variance) {
        sensors.add(new Sensor(offset, new DMatrixRMaj(matrix), scaledIdentity(matrix.length, variance)));
        return this;
    }

    private static DMatrixRMaj scaledIdentity(int size, double scale) {
        DMatrixRMaj matrix = CommonOps_DDRM.identity(size);
        CommonOps_DDRM.scale(scale, matrix);
        return matrix;
    }

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            CommonOps_DDRM.mult(motion, mean, moved);
            mean.setTo(moved);
            for (int i = 0; i < commands; i++) {
                mean.data[i] += reading[i];
            }
            CommonOps_DDRM.mult(motion, covariance, product);
            CommonOps_DDRM.multTransB(product, motion, covariance);
            CommonOps_DDRM.addEquals(covariance, noise);
        } else {
            System.arraycopy(start, 0, mean.data, 0, start.length);
            covariance.setTo(noise);
            started = true;
        }
        estimate.logLikelihood = 0;
        for (Sensor sensor : sensors) {
            if (!Double.isNaN(reading[sensor.offset])) {
                estimate.logLikelihood += sensor.update(reading);
            }
        }
        for (int i = 0; i < start.length; i++) {
            estimate.set(i, mean.data[i], covariance.unsafe_get(i, i));
        }
        return estimate;
    }

    @Override
    public void reset() {
        started = false;
    }

    private final class Sensor {
        private final int offset;
        private final DMatrixRMaj matrix;
        private final DMatrixRMaj variance;
        private final LinearSolverDense<DMatrixRMaj> solver;
        private final DMatrixRMaj error = new DMatrixRMaj(1, 1);
        private final DMatrixRMaj cross = new DMatrixRMaj(1, 1);
        private final DMatrixRMaj spread = new DMatrixRMaj(1, 1);
        private final DMatrixRMaj inverse;
        private final DMatrixRMaj gain = new DMatrixRMaj(1, 1);
        private final DMatrixRMaj weighted = new DMatrixRMaj(1, 1);

        Sensor(int offset, DMatrixRMaj matrix, DMatrixRMaj variance) {
            this.offset = offset;
            this.matrix = matrix;
            this.variance = variance;
            solver = LinearSolverFactory_DDRM.chol(matrix.numRows);
            inverse = variance.createLike();
        }

        double update(double[] reading) {
            CommonOps_DDRM.mult(matrix, mean, error);
            for (int i = 0; i < matrix.numRows; i++) {
                error.data[i] = reading[offset + i] - error.data[i];
            }
            CommonOps_DDRM.multTransB(covariance, matrix, cross);
            CommonOps_DDRM.mult(matrix, cross, spread);
            CommonOps_DDRM.addEquals(spread, variance);
            if (!solver.setA(spread)) {
                throw new IllegalStateException("the readings' covariance is not positive definite");
            }
            CholeskyDecomposition_F64<DMatrixRMaj> cholesky = solver.getDecomposition();
            double logDeterminant = Math.log(cholesky.computeDeterminant().real);
            solver.invert(inverse);
            CommonOps_DDRM.mult(cross, inverse, gain);
            CommonOps_DDRM.multAdd(gain, error, mean);
            CommonOps_DDRM.multAddTransB(-1, gain, cross, covariance);
            CommonOps_DDRM.mult(inverse, error, weighted);
            return -0.5 * (matrix.numRows * Normal.LOG_TWO_PI + logDeterminant + CommonOps_DDRM.dot(error, weighted));
        }
    }
}
