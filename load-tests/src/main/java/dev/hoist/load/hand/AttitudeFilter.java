package dev.hoist.load.hand;

import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Tracker;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Roll, pitch and two gyro biases, from a gyro and an accelerometer: an unscented Kalman filter. The prediction is
 * linear, and the reading depends only on the angles, so it takes five sigma points and not nine.
 */
public final class AttitudeFilter implements Tracker {
    public static final String SOURCE = """
            let proba angle rate = (a, bias) where
              rec bias = sample (gaussian ((0., 4e-4) -> (pre bias, 1e-10)))
              and a = sample (gaussian ((0., 0.25) -> (pre a +. 0.01 *. (rate -. pre bias), 1e-8)))

            let proba attitude (roll_rate, pitch_rate, forward, side, down) = (roll, roll_bias) where
              rec roll, roll_bias = angle roll_rate
              and pitch, _ = angle pitch_rate
              and () = observe (gaussian (-9.81 *. sin pitch, 0.04), forward)
              and () = observe (gaussian (9.81 *. sin roll *. cos pitch, 0.04), side)
              and () = observe (gaussian (9.81 *. cos roll *. cos pitch, 0.04), down)
            """;

    private static final double DT = 0.01;
    private static final double GRAVITY = 9.81;
    private static final double NOISE = 0.04;
    private static final double REACH = Math.sqrt(3);

    private final Estimate estimate = new Estimate(2);
    private final double[] x = new double[4];
    private final double[] p = new double[16];
    /** The first two columns of the covariance's Cholesky factor. */
    private final double[] root = new double[8];

    private final double[] predicted = new double[15];
    private final double[] error = new double[3];
    private final double[] s = new double[9];
    private final double[] cross = new double[12];
    private boolean started;

    public AttitudeFilter() {
        reset();
    }

    /** A body that rocks, and is back where it began at the end, so that the stream can be repeated. */
    public static double[][] stream(int steps) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] stream = new double[steps][];
        double turn = 2 * Math.PI / steps;
        for (int t = 0; t < steps; t++) {
            double roll = 0.3 + 0.4 * Math.sin(turn * t);
            double pitch = -0.2 * Math.cos(turn * t);
            stream[t] = new double[] {
                0.02 + (roll - 0.3 - 0.4 * Math.sin(turn * (t - 1))) / DT,
                -0.01 + (pitch + 0.2 * Math.cos(turn * (t - 1))) / DT,
                -GRAVITY * Math.sin(pitch) + 0.2 * random.nextGaussian(),
                GRAVITY * Math.sin(roll) * Math.cos(pitch) + 0.2 * random.nextGaussian(),
                GRAVITY * Math.cos(roll) * Math.cos(pitch) + 0.2 * random.nextGaussian()
            };
        }
        return stream;
    }

    @Override
    public Estimate step(double[] reading) {
        if (started) {
            predict(reading);
        }
        started = true;
        transform(reading);
        update();
        estimate.set(0, x[0], p[0]);
        estimate.set(1, x[2], p[10]);
        return estimate;
    }

    private void predict(double[] rates) {
        for (int a = 0; a < 2; a++) {
            x[a] += DT * (rates[a] - x[a + 2]);
            for (int j = 0; j < 4; j++) {
                p[4 * a + j] -= DT * p[4 * (a + 2) + j];
            }
            for (int i = 0; i < 4; i++) {
                p[4 * i + a] -= DT * p[4 * i + a + 2];
            }
        }
        p[0] += 1e-8;
        p[5] += 1e-8;
        p[10] += 1e-10;
        p[15] += 1e-10;
    }

    private void transform(double[] reading) {
        double first = 1 / Math.sqrt(p[0]);
        double second = 1 / Math.sqrt(p[5] - p[4] * p[4] / p[0]);
        for (int i = 0; i < 4; i++) {
            root[i] = p[4 * i] * first;
            root[4 + i] = (p[4 * i + 1] - root[i] * p[4] * first) * second;
        }
        for (int point = 0; point < 5; point++) {
            double along = point == 4 ? 0 : point % 2 == 0 ? REACH : -REACH;
            int column = point / 2 % 2 * 4;
            double roll = x[0] + along * root[column];
            double pitch = x[1] + along * root[column + 1];
            double level = GRAVITY * Math.cos(pitch);
            predicted[point] = -GRAVITY * Math.sin(pitch);
            predicted[5 + point] = level * Math.sin(roll);
            predicted[10 + point] = level * Math.cos(roll);
        }
        for (int m = 0, at = 0; m < 3; m++, at += 5) {
            double mean =
                    (predicted[at] + predicted[at + 1] + predicted[at + 2] + predicted[at + 3] + 2 * predicted[at + 4])
                            / 6;
            error[m] = reading[2 + m] - mean;
            for (int point = 0; point < 5; point++) {
                predicted[at + point] -= mean;
            }
            for (int n = 0; n <= m; n++) {
                double sum = predicted[at + 4] * predicted[5 * n + 4];
                for (int point = 0; point < 5; point++) {
                    sum += predicted[at + point] * predicted[5 * n + point];
                }
                s[3 * m + n] = sum / 6 + (m == n ? NOISE : 0);
            }
            for (int i = 0; i < 4; i++) {
                cross[4 * m + i] = REACH
                        / 6
                        * (root[i] * (predicted[at] - predicted[at + 1])
                                + root[4 + i] * (predicted[at + 2] - predicted[at + 3]));
            }
        }
    }

    /** Takes the three readings one at a time, by elimination on their covariance. */
    private void update() {
        double determinant = 1;
        double squares = 0;
        for (int m = 0; m < 3; m++) {
            double precision = 1 / s[4 * m];
            determinant *= s[4 * m];
            squares += error[m] * error[m] * precision;
            for (int i = 0; i < 4; i++) {
                double gain = cross[4 * m + i] * precision;
                x[i] += gain * error[m];
                for (int j = 0; j < 4; j++) {
                    p[4 * i + j] -= gain * cross[4 * m + j];
                }
            }
            for (int n = m + 1; n < 3; n++) {
                double share = s[3 * n + m] * precision;
                error[n] -= share * error[m];
                for (int i = 0; i < 4; i++) {
                    cross[4 * n + i] -= share * cross[4 * m + i];
                }
                for (int k = m + 1; k <= n; k++) {
                    s[3 * n + k] -= share * s[3 * k + m];
                }
            }
        }
        estimate.logLikelihood = -0.5 * (3 * Normal.LOG_TWO_PI + Math.log(determinant) + squares);
    }

    @Override
    public void reset() {
        started = false;
        Arrays.fill(x, 0);
        Arrays.fill(p, 0);
        p[0] = 0.25;
        p[5] = 0.25;
        p[10] = 4e-4;
        p[15] = 4e-4;
    }
}
