package dev.hoist.service;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.ErrorCode;
import dev.hoist.Limit;
import dev.hoist.service.errors.Code;
import dev.hoist.service.limits.ServiceLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** The tables in docs/ keep up with the code. */
class DocsTest {
    @Test
    void everyLimitIsDocumentedWithTheEnginesDefault() throws IOException {
        String page = Files.readString(Path.of("../docs/operations.md"));
        ServiceLimits.ids().forEach(id -> assertThat(page).contains("| `" + id + "` |"));
        for (Limit limit : Limit.values()) {
            assertThat(page).contains(String.format(Locale.ROOT, "| `%s` | %,d |", limit.id(), limit.defaultValue()));
        }
    }

    @Test
    void everyErrorCodeIsDocumentedAndTheEnginesAreAmongThem() throws IOException {
        String page = Files.readString(Path.of("../docs/api.md"));
        List<String> codes = Arrays.stream(Code.values()).map(Code::id).toList();
        codes.forEach(code -> assertThat(page).contains("`" + code + "`"));
        assertThat(ErrorCode.values()).extracting(ErrorCode::id).isSubsetOf(codes);
    }
}
