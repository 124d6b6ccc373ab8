package dev.hoist.service.cli;

import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TickFile;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How to read a file of ticks, and the opening of it. */
final class TickSource {
    static final String STANDARD_INPUT = "-";

    @Option(
            names = "--map",
            paramLabel = "INPUT=COLUMN",
            order = 50,
            description = "Read an input from a column of another name. May be repeated.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Option(
            names = "--tag",
            paramLabel = "COLUMN",
            order = 51,
            description = "Carry this column, such as a timestamp, through to the results.")
    private @Nullable String tag;

    @Option(
            names = "--dt",
            paramLabel = "COLUMN",
            order = 52,
            description = "Feed the input dt with the differences of this column of times.")
    private @Nullable String time;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            order = 53,
            description = "The decimal mark. Default: learnt from the file.")
    private TickFile.@Nullable Decimal decimal;

    interface RowAction {
        void accept(TickFile.Row row) throws IOException;
    }

    /** The ticks of a file or of standard input. Their errors and notices name the file. */
    static final class Open implements Closeable {
        private final String name;
        private final InputStream bytes;
        private final TickFile file;

        private Open(String name, InputStream bytes, TickFile file) {
            this.name = name;
            this.bytes = bytes;
            this.file = file;
        }

        TickFile.@Nullable Row next() throws IOException {
            try {
                return file.next();
            } catch (Refusal refusal) {
                throw refusal.at(name);
            }
        }

        /** Goes through the remaining rows, with progress. An error of the engine's gets the row's place. */
        void forEach(Terminal terminal, RowAction action) throws IOException {
            try (ProgressLine progress = new ProgressLine(terminal, "ticks", System::nanoTime)) {
                for (TickFile.Row row = next(); row != null; row = next()) {
                    StopSignal.check();
                    try {
                        action.accept(row);
                    } catch (HoistException e) {
                        throw Refusal.of(e).at(place(row) + ": " + e.code().id());
                    }
                    progress.tick();
                }
            }
            // Ctrl-C also ends the program that feeds a pipe, and that is not the end of its data.
            StopSignal.check();
        }

        String name() {
            return name;
        }

        /** Where the row is, for an error about it. */
        String place(TickFile.Row row) {
            return name + ": line " + row.line();
        }

        @Override
        public void close() throws IOException {
            bytes.close();
        }
    }

    /** Results are flushed whenever the input would keep us waiting, so that replies to a pipe appear at once. */
    Open open(String path, Model model, boolean partial, Terminal terminal) throws IOException {
        boolean standard = path.equals(STANDARD_INPUT);
        String name = standard ? "standard input" : path;
        InputStream bytes =
                new FilterInputStream(
                        standard
                                ? terminal.in()
                                : new FileInputStream(readable(Path.of(path)).toFile())) {
                    @Override
                    public int read(byte[] into, int from, int most) throws IOException {
                        if (available() == 0) {
                            terminal.out().flush();
                        }
                        return super.read(into, from, most);
                    }
                };
        try {
            TickFile.Options options = new TickFile.Options(columns, tag, time, decimal, partial);
            return new Open(
                    name,
                    bytes,
                    TickFile.open(bytes, model.inputs(), options, notice -> terminal.notice(name + ": " + notice)));
        } catch (Refusal refusal) {
            bytes.close();
            throw refusal.code() == Code.BAD_OPTION ? refusal : refusal.at(name);
        }
    }

    /** The file, or a refusal as a wrong call. */
    static Path readable(Path file) {
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            String fault = Files.isDirectory(file)
                    ? "it is a folder"
                    : Files.exists(file) ? "permission is denied" : "there is no such file";
            throw new Refusal(Code.BAD_OPTION, "cannot read " + file + ": " + fault);
        }
        return file;
    }
}
