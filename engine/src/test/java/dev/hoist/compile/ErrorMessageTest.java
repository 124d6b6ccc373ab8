package dev.hoist.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each paragraph of {@code errors.txt} is a source, with a caret and the message under the line at fault. */
class ErrorMessageTest {
    static Stream<String> paragraphs() {
        return Stream.of(Sources.resource("errors.txt").strip().split("\n\n", -1));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("paragraphs")
    void theMessageIsTheGoldenOne(String paragraph) {
        List<String> lines = new ArrayList<>(
                paragraph.lines().filter(line -> !line.strip().startsWith("^ ")).toList());
        SourceError error = Sources.refusal(String.join("\n", lines));
        lines.add(error.position().line(), " ".repeat(error.position().column() - 1) + "^ " + error.getMessage());
        assertThat(String.join("\n", lines)).isEqualTo(paragraph);
    }
}
