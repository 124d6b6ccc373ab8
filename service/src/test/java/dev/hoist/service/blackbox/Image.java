package dev.hoist.service.blackbox;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.ImageFromDockerfile;

/** A container of the Dockerfile's image, which the black-box tests share under {@code -Pcontainers}. */
final class Image implements AutoCloseable {
    private static final int PORT = 8080;

    private final String token = UUID.randomUUID().toString();
    private final GenericContainer<?> container = new GenericContainer<>(new ImageFromDockerfile()
            .withDockerfile(Path.of("../Dockerfile").toAbsolutePath().normalize()));

    private Image() {
        container
                .withEnv("HOIST_TOKEN", token)
                .withExposedPorts(PORT)
                .waitingFor(Wait.forHealthcheck().withStartupTimeout(Duration.ofMinutes(2)))
                .start();
    }

    static Image shared(ExtensionContext context) {
        return context.getRoot()
                .getStore(ExtensionContext.Namespace.GLOBAL)
                .getOrComputeIfAbsent(Image.class, key -> new Image(), Image.class);
    }

    Api api() {
        return new Api(URI.create("http://" + container.getHost() + ":" + container.getMappedPort(PORT)), token);
    }

    @Override
    public void close() {
        container.stop();
    }
}
