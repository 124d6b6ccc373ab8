package dev.hoist.load.speed;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Simulation;
import dev.hoist.load.tracker.Models;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** The models of one series that are fitted and smoothed. Each has one input. */
enum SeriesCase {
    NILE("the Nile", Models.source("nile")),
    SEASON("a level and a season, 6 states", """
            let start_variance = 1e7
            let level_drift = 0.5
            let season_drift = 0.05
            let noise = 2.
            let proba earlier x = sample (gaussian (0., start_variance)) fby x
            let proba season y = (level, s) where
              rec level = sample (gaussian ((0., start_variance) -> (pre level, level_drift)))
              and s = sample (gaussian ((0., start_variance) -> (-. pre (s +. s1 +. s2 +. s3 +. s4), season_drift)))
              and s1 = earlier s and s2 = earlier s1 and s3 = earlier s2 and s4 = earlier s3
              and () = observe (gaussian (level +. s, noise), y)
            """),
    HARMONICS("a trend and two harmonics, 6 states", """
            let start_variance = 1e7
            let level_drift = 0.5
            let slope_drift = 0.01
            let season_drift = 0.05
            let noise = 2.
            let proba walk (next, drift) = sample (gaussian ((0., start_variance) -> (next, drift)))
            let proba wave angle = a where
              rec a = walk (cos angle *. pre a +. sin angle *. pre b, season_drift)
              and b = walk (cos angle *. pre b -. sin angle *. pre a, season_drift)
            let proba harmonics y = (level, slope, season) where
              rec level = walk (pre level +. pre slope, level_drift)
              and slope = walk (pre slope, slope_drift)
              and season = wave (pi /. 6.) +. wave (pi /. 3.)
              and () = observe (gaussian (level +. season, noise), y)
            """),
    REGIMES("two regimes", Models.source("regime-switching"));

    final String title;
    final String source;

    SeriesCase(String title, String source) {
        this.title = title;
        this.source = source;
    }

    String id() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The Nile's flows, or else 600 simulated readings. */
    double[] readings() {
        if (this != NILE) {
            return simulated(600);
        }
        try {
            return Files.readAllLines(Path.of(System.getProperty("hoist.root", "."), "models", "nile.csv")).stream()
                    .skip(1)
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
                    .toArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    double[] simulated(int steps) {
        Model model = Model.compile(source);
        FilterOptions.Builder options = FilterOptions.builder().seed(1);
        // A vague prior would start a season at thousands of times its noise.
        Simulation world = model.simulate((this == REGIMES ? options : options.param("start_variance", 10.0)).build());
        String input = model.inputs().get(0).name();
        return DoubleStream.generate(() ->
                        (Double) world.next(model.newTick()).observations().getOrDefault(input, Double.NaN))
                .limit(steps)
                .toArray();
    }
}
