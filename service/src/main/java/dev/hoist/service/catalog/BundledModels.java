package dev.hoist.service.catalog;

import dev.hoist.service.files.TextLines;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The models that are packed into the jar. */
public final class BundledModels {
    static final String EXTENSION = ".zls";
    private static final String FOLDER = "/hoist/models";

    private BundledModels() {}

    public static Optional<String> source(String name) {
        if (!Names.isValid(name)) {
            return Optional.empty();
        }
        try (InputStream in = BundledModels.class.getResourceAsStream(FOLDER + "/" + name + EXTENSION)) {
            return in == null ? Optional.empty() : Optional.of(TextLines.decode(in.readAllBytes()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static List<String> names() {
        URL folder = BundledModels.class.getResource(FOLDER);
        try {
            if (folder == null || folder.getProtocol().equals("file")) {
                return folder == null ? List.of() : namesIn(Path.of(folder.toURI()));
            }
            Path jar = Path.of(((java.net.JarURLConnection) folder.openConnection())
                    .getJarFileURL()
                    .toURI());
            try (FileSystem packed = FileSystems.newFileSystem(jar)) {
                return namesIn(packed.getPath(FOLDER));
            }
        } catch (IOException | URISyntaxException e) {
            throw new IllegalStateException("the bundled models cannot be listed", e);
        }
    }

    static List<String> namesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(file -> file.endsWith(EXTENSION))
                    .map(file -> file.substring(0, file.length() - EXTENSION.length()))
                    .filter(Names::isValid)
                    .sorted()
                    .toList();
        }
    }
}
