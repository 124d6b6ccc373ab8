package dev.hoist.fallback;

import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * A system written twice: as a model, and by hand in Java. The second draws a stream, and filters it with a plain
 * bootstrap filter that shares nothing with the engine. The state's numbers are the model's outputs, in order.
 */
record Plant(String name, String source, Start start, Motion motion, Sensor sensor, Likelihood likelihood) {
    interface Start {
        double[] draw(SplittableRandom random);
    }

    interface Motion {
        void move(double[] state, int step, SplittableRandom random);
    }

    interface Sensor {
        double read(double[] state, SplittableRandom random);
    }

    /** Up to a factor that does not depend on the state. */
    interface Likelihood {
        double of(double[] state, double reading);
    }

    @Override
    public String toString() {
        return name;
    }

    double[] readings(int steps, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] state = start.draw(random);
        double[] readings = new double[steps];
        for (int t = 0; t < steps; t++) {
            readings[t] = sensor.read(state, random);
            motion.move(state, t + 1, random);
        }
        return readings;
    }

    /** For each step, the mean and then the variance of each number of the state. */
    double[][] reference(double[] readings, int particles) {
        SplittableRandom random = new SplittableRandom(-1);
        double[][] states =
                Stream.generate(() -> start.draw(random)).limit(particles).toArray(double[][]::new);
        int size = states[0].length;
        double[][] spare = new double[particles][size];
        double[] weights = new double[particles];
        double[][] moments = new double[readings.length][2 * size];
        for (int t = 0; t < readings.length; t++) {
            double total = 0;
            for (int i = 0; i < particles; i++) {
                weights[i] = likelihood.of(states[i], readings[t]);
                total += weights[i];
            }
            for (int j = 0; j < size; j++) {
                for (int i = 0; i < particles; i++) {
                    moments[t][2 * j] += weights[i] / total * states[i][j];
                }
                for (int i = 0; i < particles; i++) {
                    double offset = states[i][j] - moments[t][2 * j];
                    moments[t][2 * j + 1] += weights[i] / total * offset * offset;
                }
            }
            double passed = weights[0] - random.nextDouble() * total / particles;
            for (int i = 0, parent = 0; i < particles; i++, passed -= total / particles) {
                while (passed < 0 && parent + 1 < particles) {
                    passed += weights[++parent];
                }
                System.arraycopy(states[parent], 0, spare[i], 0, size);
                motion.move(spare[i], t + 1, random);
            }
            for (int i = 0; i < particles; i++) {
                System.arraycopy(spare[i], 0, states[i], 0, size);
            }
        }
        return moments;
    }
}
