package dev.hoist.load;

import dev.hoist.load.paper.PaperCommand;
import dev.hoist.load.socket.LoadCommand;
import dev.hoist.load.speed.RowCommand;
import dev.hoist.load.speed.SpeedCommand;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Unmatched;

/** The command line of the benchmarks. */
@Command(
        name = "load-tests/run",
        subcommands = {SpeedCommand.class, PaperCommand.class, LoadCommand.class, RowCommand.class, LoadTests.Jmh.class
        })
public final class LoadTests {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Print this help.")
    boolean help;

    private LoadTests() {}

    public static void main(String[] args) {
        System.exit(run(args));
    }

    /** Gives 0 on success, 1 if a measurement failed, and 2 for a wrong call. */
    public static int run(String... args) {
        return new CommandLine(new LoadTests())
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    boolean wrongCall = failure instanceof IllegalArgumentException;
                    command.getErr().println("load-tests: " + (wrongCall ? failure.getMessage() : failure));
                    return wrongCall ? 2 : 1;
                })
                .execute(args);
    }

    @Command(name = "jmh", description = "Runs the JMH benchmark of one step. Other arguments go to JMH.")
    static final class Jmh implements Callable<Integer> {
        @Unmatched
        private List<String> arguments = new ArrayList<>();

        @Override
        public Integer call() throws IOException {
            org.openjdk.jmh.Main.main(arguments.toArray(String[]::new));
            return 0;
        }
    }
}
