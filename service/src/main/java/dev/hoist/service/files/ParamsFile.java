package dev.hoist.service.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads the values of constants from JSON: what {@code hoist fit --format json} printed, or a plain object of them. */
public final class ParamsFile {
    /** The field of a fit's JSON that has the overrides which it held. The fitted values are right only with them. */
    public static final String FIXED = "fixed";

    private static final int MOST_BYTES = 16 << 20;
    private static final String EXPECTED =
            "it must hold what hoist fit --format json prints, or an object such as {\"noise\": 2.5}";

    private ParamsFile() {}

    /** Takes any encoding, since PowerShell redirects into UTF-16. */
    public static Map<String, Object> read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MOST_BYTES + 1);
            if (bytes.length > MOST_BYTES) {
                throw new Refusal(Code.BAD_OPTION, "it is larger than 16 MiB");
            }
            if (!(Json.parse(TextLines.decode(bytes).getBytes(UTF_8)) instanceof Map<?, ?> whole)) {
                throw new Refusal(Code.BAD_OPTION, "it is not a JSON object");
            }
            Map<String, Object> params = new LinkedHashMap<>();
            if (whole.get("params") instanceof Map<?, ?> fitted) {
                if (whole.get(FIXED) instanceof Map<?, ?> fixed) {
                    copy(fixed, params);
                }
                copy(fitted, params);
            } else {
                copy(whole, params);
            }
            return params;
        } catch (Refusal refusal) {
            throw new Refusal(Code.BAD_OPTION, "--params " + file + ": " + refusal.getMessage() + "; " + EXPECTED);
        }
    }

    private static void copy(Map<?, ?> from, Map<String, Object> to) {
        from.forEach((name, value) -> {
            if (value == null) {
                throw new Refusal(Code.BAD_OPTION, Refusal.quote(String.valueOf(name)) + " is null");
            }
            to.put(String.valueOf(name), value);
        });
    }
}
