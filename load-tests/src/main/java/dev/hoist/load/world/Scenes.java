package dev.hoist.load.world;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** Draws the open-loop benchmarks' scenes, each from the model that is then asked to track it. */
final class Scenes {
    private Scenes() {}

    static double normal(SplittableRandom random, double mean, double variance) {
        return mean + Math.sqrt(variance) * random.nextGaussian();
    }

    private static double[] state(double... values) {
        return values;
    }

    static Scene betaBernoulli(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        double p = random.nextDouble();
        for (int t = 0; t < steps; t++) {
            scene.add(state(p), random.nextDouble() < p ? 1 : 0);
        }
        return scene;
    }

    static Scene gaussianGaussian(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        double mu = normal(random, 0, 10);
        double sigma = normal(random, 0, 1);
        for (int t = 0; t < steps; t++) {
            scene.add(state(mu, sigma * sigma), normal(random, mu, sigma * sigma));
        }
        return scene;
    }

    static Scene kalman(SplittableRandom random, int steps) {
        return walk(random, steps, 0);
    }

    static Scene outlier(SplittableRandom random, int steps) {
        // The 100th smallest of 1,099 uniform numbers is Beta(100, 1000).
        return walk(random, steps, random.doubles(1099).sorted().toArray()[99]);
    }

    private static Scene walk(SplittableRandom random, int steps, double outlierRate) {
        Scene scene = new Scene();
        double x = 0;
        for (int t = 0; t < steps; t++) {
            x = normal(random, x, t == 0 ? 2500 : 1);
            scene.add(state(x), random.nextDouble() < outlierRate ? normal(random, 0, 10_000) : normal(random, x, 1));
        }
        return scene;
    }

    static Scene tree(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        double a = normal(random, 0, 100);
        for (int t = 0; t < steps; t++) {
            double b = normal(random, a, 10);
            scene.add(state(a, b), normal(random, b, 1000), normal(random, a, 1000));
        }
        return scene;
    }

    static Scene wheels(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        double vel = 0;
        double omega = 0;
        for (int t = 0; t < steps; t++) {
            vel = normal(random, vel, t == 0 ? 2500 : 1);
            omega = normal(random, omega, t == 0 ? 2500 : 1);
            scene.add(state(vel, omega), normal(random, vel - 2 * omega, 1), normal(random, vel + 2 * omega, 0.95));
        }
        return scene;
    }

    static Scene volatility(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        double h = -1;
        for (int t = 0; t < steps; t++) {
            h = normal(random, -1 + 0.97 * (h + 1), t == 0 ? 0.03 / (1 - 0.97 * 0.97) : 0.03);
            scene.add(state(h), normal(random, 0, Math.exp(h)));
        }
        return scene;
    }

    /** The truth is each target's id, x and y; a reading is each detection's x and y, in random order. */
    static Scene targets(SplittableRandom random, int steps) {
        Scene scene = new Scene();
        List<Target> targets = new ArrayList<>();
        int nextId = 0;
        for (int t = 0; t < steps; t++) {
            targets.removeIf(target -> random.nextDouble() >= Math.exp(-0.02));
            for (int births = poisson(random, 0.1); births > 0; births--) {
                targets.add(Target.born(nextId++, random));
            }
            targets.replaceAll(target -> target.moved(random));
            List<double[]> detections = new ArrayList<>();
            for (Target target : targets) {
                double[] seen = {normal(random, target.x, 1), normal(random, target.y, 1)};
                detections.add(random.nextInt(detections.size() + 1), seen);
            }
            for (int clutter = poisson(random, 1); clutter > 0; clutter--) {
                double[] seen = {normal(random, 0, 10), normal(random, 0, 10)};
                detections.add(random.nextInt(detections.size() + 1), seen);
            }
            scene.add(
                    targets.stream()
                            .flatMapToDouble(target -> DoubleStream.of(target.id, target.x, target.y))
                            .toArray(),
                    detections.stream().flatMapToDouble(Arrays::stream).toArray());
        }
        return scene;
    }

    private static int poisson(SplittableRandom random, double rate) {
        int count = 0;
        for (double time = random.nextExponential(); time < rate; time += random.nextExponential()) {
            count++;
        }
        return count;
    }

    private record Target(int id, double x, double y, double vx, double vy) {
        static Target born(int id, SplittableRandom random) {
            return new Target(
                    id, normal(random, 0, 1), normal(random, 0, 1), normal(random, 0, 0.001), normal(random, 0, 0.001));
        }

        Target moved(SplittableRandom random) {
            return new Target(
                    id,
                    normal(random, x + vx, 0.01),
                    normal(random, y + vy, 0.01),
                    normal(random, vx, 0.1),
                    normal(random, vy, 0.1));
        }
    }
}
