package dev.hoist.load.tracker;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Simulation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;

/** The bundled models, which the build copies beside these classes. */
public final class Models {
    private Models() {}

    public static String source(String name) {
        try (InputStream in = Models.class.getResourceAsStream("/dev/hoist/load/models/" + name + ".zls")) {
            if (in == null) {
                throw new IllegalArgumentException("there is no bundled model called " + name);
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Readings drawn from a model whose inputs are all observed floats. */
    public static double[][] simulate(Model model, int steps) {
        Simulation world = model.simulate(FilterOptions.builder().seed(1).build());
        return Stream.generate(() -> world.next(model.newTick()).observations().values().stream()
                        .mapToDouble(Double.class::cast)
                        .toArray())
                .limit(steps)
                .toArray(double[][]::new);
    }

    public static Model compile(String name) {
        return Model.compile(source(name));
    }
}
