package dev.hoist.service.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/** Skips a test that needs what this machine lacks. In CI nothing may be lacking, so there it fails. */
public final class Needs {
    private Needs() {}

    public static void that(boolean present, String reason) {
        if (Boolean.parseBoolean(System.getenv("CI"))) {
            assertThat(present).as(reason).isTrue();
        }
        Assumptions.assumeTrue(present, reason);
    }

    public static Path referenceCase(String name) {
        Path folder = Path.of("../../shared/cases", name);
        that(Files.isDirectory(folder), "the reference cases are not in ../shared");
        return folder;
    }

    public static void program(String name) {
        that(
                Pattern.compile(java.io.File.pathSeparator)
                        .splitAsStream(System.getenv("PATH"))
                        .anyMatch(folder -> Files.isExecutable(Path.of(folder, name))),
                name + " is not installed");
    }
}
