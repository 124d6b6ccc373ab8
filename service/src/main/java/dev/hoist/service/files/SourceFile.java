package dev.hoist.service.files;

import dev.hoist.Limit;
import dev.hoist.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a model's source from a file, in whichever encoding an editor saved it. */
public final class SourceFile {
    private SourceFile() {}

    public static String read(Path file, Limits limits) throws IOException {
        // No encoding takes over four bytes for a character, so the engine refuses whatever is cut short here.
        long enough = 4 * (Math.min(limits.get(Limit.SOURCE_CHARS), 1 << 28) + 2);
        try (InputStream in = Files.newInputStream(file)) {
            return TextLines.decode(in.readNBytes((int) enough));
        }
    }
}
