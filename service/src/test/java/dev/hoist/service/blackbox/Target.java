package dev.hoist.service.blackbox;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives black-box tests their {@link Api}: the server at the property {@code hoist.url}, with the token in {@code
 * hoist.token}, or else one child process that they all share.
 */
final class Target implements ParameterResolver {
    private record Child(Path folder, Jar jar) implements AutoCloseable {
        static Child start() {
            try {
                Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "server");
                return new Child(folder, Jar.serve(folder, Map.of()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() throws IOException {
            jar.close();
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            }
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == Api.class;
    }

    @Override
    public Api resolveParameter(ParameterContext parameter, ExtensionContext context) {
        String url = System.getProperty("hoist.url");
        if (url != null) {
            return new Api(URI.create(url), System.getProperty("hoist.token"));
        }
        if (Boolean.getBoolean("hoist.containers")) {
            return Image.shared(context).api();
        }
        return context.getRoot()
                .getStore(ExtensionContext.Namespace.GLOBAL)
                .getOrComputeIfAbsent(Child.class, key -> Child.start(), Child.class)
                .jar()
                .api();
    }
}
