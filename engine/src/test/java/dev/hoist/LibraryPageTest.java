package dev.hoist;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.testing.Data;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryPageTest {
    private static String block(String page, String language) {
        int start = page.indexOf("```" + language + "\n") + language.length() + 4;
        return page.substring(start, page.indexOf("```", start));
    }

    @Test
    void theExamplePrintsWhatThePageSays(@TempDir Path folder) throws IOException, InterruptedException {
        String page = Data.read(Path.of("..", "docs", "library.md"));
        Path source = Files.writeString(folder.resolve("Example.java"), block(page, "java"));
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java, "-Duser.language=en", "-cp", System.getProperty("java.class.path"), source.toString())
                .redirectErrorStream(true)
                .start();
        assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .isEqualToNormalizingNewlines(block(page, "text"));
        assertThat(process.waitFor()).isZero();
    }
}
