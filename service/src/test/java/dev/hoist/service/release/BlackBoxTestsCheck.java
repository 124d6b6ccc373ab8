package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.blackbox.Jar;
import dev.hoist.service.support.Needs;
import dev.hoist.service.support.Program;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Document;

/** Those of a release's own tests that need only a URL pass against today's server, with the release's API files. */
class BlackBoxTestsCheck {
    private static final String PACKAGE = "dev.hoist.service.blackbox";

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    /** JUnit would warn of each one. */
    @AfterEach
    void deleteLinks() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path link : files.filter(Files::isSymbolicLink).toList()) {
                Files.delete(link);
            }
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource(Release.ALL)
    void theReleasesTestsPassAgainstTodaysServer(Release release, @TempDir Path serverFolder) throws Exception {
        List<String> classes = urlOnlyClasses(release);
        assertThat(classes).as("the release's tests that take a URL").isNotEmpty();
        Path reports = folder.resolve("reports");
        try (RunningServer today = new RunningServer(Jar.BUILT, serverFolder);
                Program tests =
                        new Program(workingFolder(release), Map.of(), command(release, classes, today, reports))) {
            tests.finish(Duration.ofMinutes(10)).succeeded();
        }

        Document report = DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(reports.resolve("TEST-junit-jupiter.xml").toFile());
        XPath query = XPathFactory.newInstance().newXPath();
        for (String test : classes) {
            assertThat(query.evaluate("count(//testcase[@classname='" + test + "'][not(skipped)])", report))
                    .as("the tests that ran in %s", test)
                    .isNotEqualTo("0");
        }
        Needs.that(
                query.evaluate("count(//skipped)", report).equals("0"),
                "some of the release's tests were skipped: " + query.evaluate("//skipped", report));
    }

    /** A test that gets its server from {@code Target} uses the one at {@code hoist.url}. */
    private static List<String> urlOnlyClasses(Release release) throws IOException {
        Path sources = release.folder().resolve("service/src/test/java").resolve(PACKAGE.replace('.', '/'));
        List<String> classes = new ArrayList<>();
        try (Stream<Path> files = Files.list(sources)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                if (Files.readString(file).contains("@ExtendWith(Target.class)")) {
                    classes.add(PACKAGE + "." + file.getFileName().toString().replace(".java", ""));
                }
            }
        }
        return classes;
    }

    /** The tests find files by relative paths. All lead to the release's, except that the jar they run is today's. */
    private Path workingFolder(Release release) throws IOException {
        Path root = folder.resolve("checkout");
        Path target = Files.createDirectories(root.resolve("service/target"));
        Files.createSymbolicLink(target.resolve("hoist.jar"), Jar.BUILT);
        Files.createSymbolicLink(root.resolve("models"), release.folder().resolve("models"));
        ReleaseSpec.write(release, root.resolve("api-spec"));
        Files.createSymbolicLink(
                folder.resolve("shared"), Path.of("../../shared").toAbsolutePath());
        return target.getParent();
    }

    private static List<String> command(Release release, List<String> classes, RunningServer server, Path reports) {
        Path target = release.jar().getParent();
        List<String> command = new ArrayList<>(List.of(
                Jar.tool("java"),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Dhoist.url=" + server.url(),
                "-cp",
                String.join(
                        File.pathSeparator,
                        target.resolve("quick-test-classes").toString(),
                        release.jar().toString(),
                        target.resolve("dependency/*").toString()),
                "org.junit.platform.console.ConsoleLauncher",
                "execute",
                "--include-engine=junit-jupiter",
                "--disable-banner",
                "--disable-ansi-colors",
                "--details=summary",
                "--reports-dir=" + reports));
        classes.forEach(test -> command.add("--select-class=" + test));
        return command;
    }
}
