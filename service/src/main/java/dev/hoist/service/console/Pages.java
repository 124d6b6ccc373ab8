package dev.hoist.service.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.catalog.BundledModels;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The console's files, by the path of their URL. They come from the jar and hold nothing of a user's. Calls block. */
public final class Pages {
    /** Allows nothing from another site and nothing inline. Swagger UI draws its icons from data URLs. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; "
            + "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    /** With this the browser refuses to parse any string as markup. Swagger UI needs to, for the spec's Markdown. */
    private static final String TEXT_ONLY = "; require-trusted-types-for 'script'; trusted-types 'none'";

    private static final Pattern OWN = Pattern.compile("/console/[a-z-]+\\.(js|css|svg)");
    private static final Pattern SAMPLE = Pattern.compile("/console/samples/([a-z0-9-]+)");
    private static final Map<String, Library> LIBRARIES = Map.of(
            "/console/lib/uplot.js", new Library("org.webjars.npm", "uplot", "dist/uPlot.esm.js"),
            "/console/lib/uplot.css", new Library("org.webjars.npm", "uplot", "dist/uPlot.min.css"),
            "/console/lib/swagger-ui.js", new Library("org.webjars", "swagger-ui", "swagger-ui-bundle.js"),
            "/console/lib/swagger-ui.css", new Library("org.webjars", "swagger-ui", "swagger-ui.css"));
    private static final String PLAIN_TEXT = "text/plain; charset=utf-8";
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    /** A file, with its Content-Type and Content-Security-Policy. */
    @SuppressWarnings("ArrayRecordComponent") // A page is sent once, and never compared.
    public record Page(byte[] body, String type, String policy) {}

    private record Library(String group, String artifact, String file) {
        /** A webjar's folder is named for its version, which only the pom should state. */
        String resource() {
            Properties pom = new Properties();
            try {
                pom.load(new ByteArrayInputStream(read("/META-INF/maven/" + group + "/" + artifact + "/pom.properties")
                        .orElseThrow()));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return "/META-INF/resources/webjars/" + artifact + "/" + pom.getProperty("version") + "/" + file;
        }
    }

    private Pages() {}

    public static Optional<Page> find(String path) {
        if (path.equals("/")) {
            return page("/console/index.html", POLICY + TEXT_ONLY);
        }
        if (path.equals("/docs") || path.equals("/docs/")) {
            return page("/console/docs.html", POLICY);
        }
        if (path.equals("/console/samples")) {
            return Optional.of(new Page(String.join("\n", BundledModels.names()).getBytes(UTF_8), PLAIN_TEXT, POLICY));
        }
        Matcher sample = SAMPLE.matcher(path);
        if (sample.matches()) {
            String stem = "/hoist/models/" + sample.group(1);
            return page(stem + ".csv", POLICY).or(() -> page(stem + ".jsonl", POLICY));
        }
        Library library = LIBRARIES.get(path);
        if (library != null) {
            return page(library.resource(), POLICY);
        }
        return OWN.matcher(path).matches() ? page(path, POLICY) : Optional.empty();
    }

    private static Optional<Page> page(String resource, String policy) {
        String type = TYPES.getOrDefault(resource.substring(resource.lastIndexOf('.') + 1), PLAIN_TEXT);
        return read(resource).map(body -> new Page(body, type, policy));
    }

    private static Optional<byte[]> read(String resource) {
        try (InputStream in = Pages.class.getResourceAsStream(resource)) {
            return in == null ? Optional.empty() : Optional.of(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
