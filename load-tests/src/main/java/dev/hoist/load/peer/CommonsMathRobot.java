package dev.hoist.load.peer;

import dev.hoist.load.hand.Normal;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import org.apache.commons.math3.filter.DefaultMeasurementModel;
import org.apache.commons.math3.filter.DefaultProcessModel;
import org.apache.commons.math3.filter.KalmanFilter;
import org.apache.commons.math3.filter.MeasurementModel;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Robot on commons-math3's {@code KalmanFilter}. That class has one measurement matrix for life, so on the one step in
 * fifty with a GPS fix the state passes through a second filter.
 */
public final class CommonsMathRobot implements Tracker {
    private final Estimate estimate = new Estimate(3);
    private final RealMatrix motion = MatrixUtils.createRealMatrix(RobotSystem.motion());
    private final RealMatrix control = MatrixUtils.createRealIdentityMatrix(3);
    private final RealMatrix noise = control.scalarMultiply(RobotSystem.MOTION_NOISE);
    private final MeasurementModel accelerometer =
            new DefaultMeasurementModel(RobotSystem.reads(2), new double[][] {{RobotSystem.ACCELERATION_NOISE}});
    private final MeasurementModel gps =
            new DefaultMeasurementModel(RobotSystem.reads(0), new double[][] {{RobotSystem.FIX_NOISE}});
    private KalmanFilter filter = first();
    private boolean started;

    private KalmanFilter first() {
        return filter(MatrixUtils.createRealVector(RobotSystem.start()), noise, accelerometer);
    }

    private KalmanFilter filter(RealVector mean, RealMatrix covariance, MeasurementModel sensor) {
        return new KalmanFilter(new DefaultProcessModel(motion, control, noise, mean, covariance), sensor);
    }

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            filter.predict(Arrays.copyOf(reading, 3));
        }
        started = true;
        estimate.logLikelihood = correct(2, RobotSystem.ACCELERATION_NOISE, reading[RobotSystem.ACCELERATION]);
        if (!Double.isNaN(reading[RobotSystem.FIX])) {
            filter = filter(filter.getStateEstimationVector(), filter.getErrorCovarianceMatrix(), gps);
            estimate.logLikelihood += correct(0, RobotSystem.FIX_NOISE, reading[RobotSystem.FIX]);
            filter = filter(filter.getStateEstimationVector(), filter.getErrorCovarianceMatrix(), accelerometer);
        }
        double[] mean = filter.getStateEstimation();
        double[][] covariance = filter.getErrorCovariance();
        for (int i = 0; i < mean.length; i++) {
            estimate.set(i, mean[i], covariance[i][i]);
        }
        return estimate;
    }

    private double correct(int component, double variance, double value) {
        double error = value - filter.getStateEstimation()[component];
        double spread = filter.getErrorCovariance()[component][component] + variance;
        filter.correct(new double[] {value});
        return Normal.logDensity(error, spread);
    }

    @Override
    public void reset() {
        filter = first();
        started = false;
    }
}
