package dev.hoist.load.tracker;

import dev.hoist.Model;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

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

    public static Model compile(String name) {
        return Model.compile(source(name));
    }
}
