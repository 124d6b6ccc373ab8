package dev.hoist.service.cli;

import dev.hoist.HoistException;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** The entry point. It exits with 0 on success, 1 for a bad model or tick, and 2 for a wrong call. */
@Command(
        name = "hoist",
        description = "Streaming inference: filter noisy readings with a short probabilistic model.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        sortOptions = false,
        usageHelpWidth = 100,
        footerHeading = "%nExamples:%n",
        footer = {
            "  hoist serve",
            "  hoist check nile",
            "  hoist fit nile models/nile.csv",
            "  hoist simulate nile --steps 100 | hoist run nile --format csv",
            "  hoist run --help"
        })
public final class Main {
    static final int FAILED = 1;
    static final int WRONG_CALL = 2;

    private Main() {}

    public static void main(String[] args) {
        if (args.length > 0 && Set.of("run", "smooth", "fit").contains(args[0])) {
            StopSignal.watch();
        }
        int status = run(Terminal.system(), args);
        StopSignal.commandEnded();
        // After a signal the JVM is exiting already, with the signal's status.
        if (!StopSignal.received()) {
            System.exit(status);
        }
    }

    static int run(Terminal terminal, String... args) {
        Map<String, Function<Terminal, Object>> commands = new LinkedHashMap<>();
        commands.put("serve", ServeCommand::new);
        commands.put("run", RunCommand::new);
        commands.put("smooth", SmoothCommand::new);
        commands.put("fit", FitCommand::new);
        commands.put("check", CheckCommand::new);
        commands.put("simulate", SimulateCommand::new);
        commands.put("stream", StreamCommand::new);
        commands.put("migrate", MigrateCommand::new);
        // Reading a command's annotations is much of the start-up time, so only the one called for is read.
        if (args.length > 0 && commands.containsKey(args[0])) {
            commands.keySet().retainAll(Set.of(args[0]));
        }
        CommandLine line = new CommandLine(new Main());
        commands.forEach((name, command) -> line.addSubcommand(name, command.apply(terminal)));
        PrintWriter out = new PrintWriter(terminal.out());
        line.setOut(out)
                .setErr(terminal.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setDefaultValueProvider(argument -> ServeCommand.fromEnvironment(argument, terminal))
                .setParameterExceptionHandler((wrong, given) -> wrongCall(wrong, terminal))
                .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, out, terminal));
        try {
            return line.execute(args);
        } catch (OutOfMemoryError full) {
            out.flush();
            terminal.notice("Java ran out of memory (" + full.getMessage()
                    + "); use fewer particles, or give it more, as with HOIST_JAVA_OPTS=-Xmx4g");
            return FAILED;
        } finally {
            out.flush();
        }
    }

    private static int wrongCall(ParameterException wrong, Terminal terminal) {
        CommandSpec command = wrong.getCommandLine().getCommandSpec();
        // The message quotes the arguments, and one may be a URL with a password.
        terminal.notice(String.valueOf(wrong.getMessage()).replaceAll("(://[^:@\\s]*):\\S*@", "$1:***@"));
        CommandLine.UnmatchedArgumentException.printSuggestions(wrong, terminal.err());
        terminal.err().println("See '" + command.qualifiedName() + " --help'.");
        return WRONG_CALL;
    }

    private static int failed(Exception failure, PrintWriter out, Terminal terminal) throws Exception {
        // The results so far stand, and belong before the error.
        out.flush();
        Throwable cause = failure instanceof UncheckedIOException unchecked
                ? Objects.requireNonNull(unchecked.getCause())
                : failure;
        if (cause instanceof IOException) {
            // A reader such as head closes the pipe once it has seen enough, which is no fault.
            if (String.valueOf(cause.getMessage()).contains("Broken pipe")) {
                return 0;
            }
            terminal.notice("reading or writing failed: " + cause.getMessage());
            return FAILED;
        }
        if (!(cause instanceof Refusal || cause instanceof HoistException)) {
            throw failure;
        }
        Refusal refusal = Failures.explain(cause);
        terminal.notice(StopSignal.received() ? "interrupted" : refusal.getMessage());
        return refusal.code() == Code.BAD_OPTION ? WRONG_CALL : FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "hoist "
                        + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
