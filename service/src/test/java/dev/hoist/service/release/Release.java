package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A released commit, as {@code .ci/build-release} leaves it: its files, its jar and its compiled tests. */
record Release(Path folder) {
    /** For {@code @MethodSource}. */
    static final String ALL = "dev.hoist.service.release.Release#all";

    static Stream<Release> all() {
        String folders = System.getProperty("hoist.releases");
        assertThat(folders)
                .as("the releases' builds, which .ci/guard passes as hoist.releases")
                .isNotBlank();
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(folders)
                .map(Path::of)
                .map(Release::new);
    }

    Path jar() {
        return folder.resolve("service/target/hoist.jar");
    }

    @Override
    public String toString() {
        return folder.getFileName().toString().substring(0, 7);
    }
}
