package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A command's surroundings. Results go to {@code out} and all else to {@code err}.
 *
 * @param showsProgress whether a person is watching {@code err}, and the results are going elsewhere
 */
record Terminal(InputStream in, Writer out, PrintWriter err, Map<String, String> environment, boolean showsProgress) {
    /** The launcher sets this, since Java cannot tell which of its streams is a terminal. */
    private static final String PROGRESS_PROPERTY = "hoist.progress";

    /** And this, if {@code err} is a terminal, wherever the results go. */
    private static final String WATCHED_PROPERTY = "hoist.watched";

    static Terminal system() {
        return new Terminal(
                new FileInputStream(FileDescriptor.in),
                new java.io.BufferedWriter(
                        new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8), 1 << 16),
                new PrintWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), UTF_8), true),
                System.getenv(),
                Boolean.getBoolean(PROGRESS_PROPERTY));
    }

    /** For work that prints no results as it goes, so that its progress cannot mix with them. */
    Terminal beforeResults() {
        return new Terminal(in, out, err, environment, showsProgress || Boolean.getBoolean(WATCHED_PROPERTY));
    }

    void notice(String text) {
        err.println("hoist: " + text);
    }

    void printLine(String line) throws IOException {
        out.write(line);
        out.write('\n');
    }

    /** The value of an environment variable; an empty one counts as unset. */
    @Nullable
    String variable(String name) {
        String value = environment.get(name);
        return value == null || value.isEmpty() ? null : value;
    }
}
