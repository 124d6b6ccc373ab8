package dev.hoist.service.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.blackbox.Jar;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every model and recipe of a release runs on its sample ticks under each method: from its start, and from the
 * release's export at half way. Whatever the release answers exactly, today's build answers too.
 */
class ModelsCheck {
    /** Few enough for the slowest model, and enough for some to survive every reading of the samples. */
    private static final int PARTICLES = 100;

    /** Bundled models whose priors were too narrow for real units. Their released sources are still compared in full. */
    private static final Set<String> WIDENED = Set.of("drifting-regression", "gps-track", "trend-season");

    @ParameterizedTest(name = "{0}")
    @MethodSource(Release.ALL)
    void theReleasesModelsGiveItsAnswers(Release release, @TempDir Path oldFolder, @TempDir Path newFolder)
            throws IOException {
        try (RunningServer old = new RunningServer(release.jar(), oldFolder);
                RunningServer today = new RunningServer(Jar.BUILT, newFolder);
                Failures failures = new Failures()) {
            List<String> bundled = old.get("/v1/models").findValuesAsText("name");
            List<Path> sources = sources(release);
            assertThat(sources).map(ModelsCheck::name).containsAll(bundled).contains("nile");
            for (Path file : sources) {
                String name = name(file);
                String source = Files.readString(file);
                String model = "released-" + name;
                old.upload(model, source);
                List<String> ticks = sampleTicks(old, model, file);
                failures.check(name, () -> today.upload(model, source));
                for (String method : List.of("ssi", "ds", "pf")) {
                    failures.check(name + " under " + method, () -> compare(old, today, model, method, ticks));
                }
                if (WIDENED.contains(name)) {
                    failures.check("the bundled " + name, () -> compareEnds(old, today, name, ticks));
                } else if (bundled.contains(name)) {
                    failures.check("the bundled " + name, () -> compare(old, today, name, "ssi", ticks));
                }
            }
        }
    }

    private static void compare(
            RunningServer old, RunningServer today, String model, String method, List<String> ticks) {
        String id = model + "-" + method;
        String settings = "'method':'%s','seed':1,'particles':%d,'quantiles':[0.1,0.9],'covariance':true"
                .formatted(method, PARTICLES);
        List<String> firstHalf = ticks.subList(0, ticks.size() / 2);
        List<String> secondHalf = ticks.subList(ticks.size() / 2, ticks.size());
        old.create(id, model, settings);
        today.create(id, model, settings);
        assertAnswers(today.feed(id, firstHalf), old.feed(id, firstHalf));

        String restored = id + "-restored";
        today.restore(restored, old.export(id));
        String released = old.feed(id, secondHalf);
        assertAnswers(today.feed(id, secondHalf), released);
        assertAnswers(today.feed(restored, secondHalf), released);
    }

    /** By the last sample tick the readings outweigh either prior. */
    private static void compareEnds(RunningServer old, RunningServer today, String model, List<String> ticks) {
        old.create(model, model, "'seed':1");
        today.create(model, model, "'seed':1");
        JsonNode released = Examples.parse(old.feed(model, ticks)).get(ticks.size() - 1);
        JsonNode reply = Examples.parse(today.feed(model, ticks)).get(ticks.size() - 1);
        assertThat(reply.get("exact").asBoolean()).isTrue();
        released.get("outputs")
                .properties()
                .forEach(output -> assertThat(reply.get("outputs")
                                .get(output.getKey())
                                .get("mean")
                                .doubleValue())
                        .as(output.getKey())
                        .isCloseTo(
                                output.getValue().get("mean").doubleValue(),
                                within(0.2
                                        * Math.sqrt(output.getValue()
                                                .get("variance")
                                                .doubleValue()))));
    }

    /** Many of these models defeat a hundred particles, so two honest runs can be far apart. */
    private static void assertAnswers(String today, String released) {
        Agreement.assertReplies(today, released, (anyDrawn, itsCounterpart) -> {});
    }

    private static List<Path> sources(Release release) throws IOException {
        try (Stream<Path> files = Files.walk(release.folder().resolve("models"))) {
            return files.filter(file -> file.toString().endsWith(".zls"))
                    .sorted()
                    .toList();
        }
    }

    private static String name(Path source) {
        return source.getFileName().toString().replace(".zls", "");
    }

    private static List<String> sampleTicks(RunningServer old, String model, Path source) throws IOException {
        Path sample = Stream.of(".csv", ".jsonl")
                .map(ending -> source.resolveSibling(name(source) + ending))
                .filter(Files::exists)
                .findFirst()
                .orElseThrow(() -> new AssertionError(source + " has no sample ticks beside it"));
        byte[] read = old.send("POST", "/v1/models/" + model + "/read", Files.readAllBytes(sample));
        return Examples.parse(new String(read, UTF_8))
                .get("ticks")
                .valueStream()
                .map(JsonNode::toString)
                .toList();
    }
}
