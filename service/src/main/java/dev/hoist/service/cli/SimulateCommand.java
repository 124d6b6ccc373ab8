package dev.hoist.service.cli;

import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.Simulation;
import dev.hoist.Tick;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.CsvWriter;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Draws a stream from a model, in a form that {@code hoist run} reads. */
@Command(
        description = "Draw ticks from a model, with the true value of each output as true_NAME.",
        footer = {
            "  hoist simulate nile --steps 100 --seed 7 --format csv > ticks.csv",
            "  hoist simulate my.zls --steps 100 --inputs controls.csv"
        })
final class SimulateCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private ModelOptions modelOptions = new ModelOptions();

    @Option(names = "--steps", paramLabel = "N", required = true, description = "How many ticks to draw.")
    private long steps;

    @Option(names = "--seed", paramLabel = "S", description = "Default: 0.")
    private long seed;

    @Option(
            names = "--inputs",
            paramLabel = "FILE",
            description = "Ticks that give the inputs which the model needs but does not observe.")
    private @Nullable String inputs;

    @Option(names = "--format", paramLabel = "jsonl|csv", description = "Default: jsonl.")
    private RowFormat format = RowFormat.JSONL;

    @Mixin
    private TickSource source = new TickSource();

    SimulateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (steps < 1) {
            throw new Refusal(Code.BAD_OPTION, "--steps must be at least 1, but is " + steps);
        }
        Model model = modelOptions.load(terminal);
        Simulation simulation = model.simulate(modelOptions.options().seed(seed).build());
        CsvWriter csv = new CsvWriter(terminal.out());
        try (TickSource.Open file = inputs == null ? null : source.open(inputs, model, true, terminal);
                ProgressLine progress = new ProgressLine(terminal, "ticks", System::nanoTime)) {
            for (long step = 1; step <= steps; step++) {
                TickFile.Row given = file == null ? new TickFile.Row(step, Map.of(), null) : file.next();
                if (given == null) {
                    throw new Refusal(
                            Code.BAD_INPUT, inputs + " has " + (step - 1) + " ticks, but --steps is " + steps);
                }
                Map<String, @Nullable Object> row =
                        draw(model, simulation, given, file == null ? "step " + step : file.place(given));
                if (format == RowFormat.CSV) {
                    csv.write(row);
                } else {
                    terminal.printLine(Json.text(row));
                }
                progress.tick();
            }
        }
        terminal.out().flush();
        return 0;
    }

    private Map<String, @Nullable Object> draw(Model model, Simulation simulation, TickFile.Row given, String place) {
        Simulation.Step drawn;
        try {
            Tick tick = model.newTick();
            given.inputs().forEach(tick::set);
            drawn = simulation.next(tick);
        } catch (HoistException e) {
            String advice = e.code() == ErrorCode.MISSING_INPUT && inputs == null ? "; give it with --inputs FILE" : "";
            throw new Refusal(Refusal.of(e).code(), place + ": " + e.getMessage() + advice);
        }
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        for (Model.Input input : model.inputs()) {
            Object observed = drawn.observations().get(input.name());
            row.put(input.name(), observed != null ? observed : given.inputs().get(input.name()));
        }
        if (given.tag() != null) {
            row.put(unused("tag", row), given.tag());
        }
        drawn.outputs().forEach((name, value) -> row.put(unused("true_" + name, row), value));
        return row;
    }

    /** An input may have the name already, and must keep its column. */
    private static String unused(String name, Map<String, @Nullable Object> row) {
        return row.containsKey(name) ? unused(name + "_", row) : name;
    }
}
