package dev.hoist.service.cli;

import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a file or a pipe to a session on a server. */
@Command(
        description = {
            "Send ticks to a session, and print each posterior once.",
            "It reconnects and resumes by itself. The token, if the server has one, is read from HOIST_TOKEN."
        },
        footer = {
            "  hoist stream http://127.0.0.1:8080/v1/sessions/river models/nile.csv",
            "  tail -n +1 -f readings.csv | hoist stream http://127.0.0.1:8080/v1/sessions/river --first-step 1"
        })
final class StreamCommand implements Callable<Integer> {
    private static final int WINDOW_TICKS = 256;

    private final Terminal terminal;

    @Parameters(
            index = "0",
            paramLabel = "URL",
            description = "The session, such as http://127.0.0.1:8080/v1/sessions/ID.")
    private String url = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "TICKS",
            description = "CSV with a header, or JSON Lines. Default: standard input, also called -.")
    private String ticks = TickSource.STANDARD_INPUT;

    @Option(
            names = "--first-step",
            paramLabel = "N",
            description =
                    "The step of the first tick; those that the session has are skipped. Default: the session's next step.")
    private @Nullable Long firstStep;

    @Option(
            names = "--retry-seconds",
            paramLabel = "N",
            description = "Give up after failing for this long. Default: 600.")
    private int retrySeconds = 600;

    @Option(
            names = "--tls-ca",
            paramLabel = "FILE",
            description = "Trust these PEM certificates in place of the system's.")
    private @Nullable Path trusted;

    @Mixin
    private TickSource source = new TickSource();

    StreamCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        RemoteSession remote = new RemoteSession(url, terminal.variable(ServeFlags.TOKEN_VARIABLE), trusted);
        Fields session;
        Fields described;
        try {
            session = remote.get("");
            described = remote.get("/model");
        } catch (IOException e) {
            throw new Refusal(
                    Code.UNAVAILABLE,
                    "cannot reach " + url + ": "
                            + Objects.requireNonNullElse(e.getMessage(), "the connection was refused"));
        }
        long applied = session.whole("step", 0, Long.MAX_VALUE);
        long first = Objects.requireNonNullElse(firstStep, applied + 1);
        if (first < 1 || first > applied + 1) {
            throw new Refusal(
                    Code.BAD_OPTION, "--first-step must be from 1 to the session's next step, " + (applied + 1));
        }
        // The types of the inputs say how to read the cells.
        Model model = Model.compile(
                described.text("source"),
                described.text("entry"),
                new LimitOptions().limits(terminal).engine());
        // A session that is not durable can repeat only its last answer.
        ResumingStream stream = new ResumingStream(
                remote, terminal, Duration.ofSeconds(retrySeconds), session.flag("durable") ? WINDOW_TICKS : 1);
        long epoch = session.whole("epoch", 1, Long.MAX_VALUE);
        Thread reader = new Thread(() -> feed(stream, model, epoch, first, applied), "hoist-reader");
        reader.setDaemon(true);
        reader.start();
        try (ProgressLine progress = new ProgressLine(terminal, "ticks", System::nanoTime)) {
            stream.run(progress);
        }
        return 0;
    }

    private void feed(ResumingStream stream, Model model, long epoch, long first, long applied) {
        RuntimeException fault = new IllegalStateException("the ticks could not be read");
        try (TickSource.Open file = source.open(ticks, model, false, terminal)) {
            long step = first;
            for (TickFile.Row row = file.next(); row != null; row = file.next(), step++) {
                if (step > applied) {
                    Map<String, @Nullable Object> tick =
                            Json.object("inputs", row.inputs(), "step", step, "epoch", epoch);
                    if (row.tag() != null) {
                        tick.put("tag", row.tag());
                    }
                    stream.send(Json.text(tick), file.place(row));
                }
            }
            fault = null;
        } catch (IOException e) {
            fault = new UncheckedIOException(e);
        } catch (RuntimeException e) {
            fault = e;
        } finally {
            stream.end(fault);
        }
    }
}
