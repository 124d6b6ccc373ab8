package dev.hoist.language;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Model;
import dev.hoist.distribution.Families;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds {@code docs/language.md} to the product. */
class ManualTest {
    private static String manual() throws IOException {
        return Files.readString(Path.of("..", "docs", "language.md"));
    }

    @Test
    void everyExampleCompiles() throws IOException {
        List<String> entries = Pattern.compile("(?s)```ocaml(.*?)```")
                .matcher(manual())
                .results()
                .map(example -> Model.compile(example.group(1)).entry())
                .toList();
        assertThat(entries).containsExactly("nile", "cart", "thermostat", "sea", "track", "oven");
    }

    @Test
    void everyDistributionHasItsRow() throws IOException {
        String manual = manual();
        Families.signatures().forEach(family -> assertThat(manual).contains("| `" + family.name() + "`"));
    }
}
