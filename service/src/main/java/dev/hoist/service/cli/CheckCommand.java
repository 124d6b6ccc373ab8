package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.CompileException;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Plan;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.messages.ModelDescription;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Compiles a model and says what it takes, what it gives and what stays exact. */
@Command(
        description = "Show a model's errors, or its inputs, outputs and parameters and what stays exact.",
        footer = {"  hoist check wheels", "  hoist check my.zls --format json"})
final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private ModelOptions modelOptions = new ModelOptions();

    @Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
    private ReportFormat format = ReportFormat.TEXT;

    @Mixin
    private MethodOptions method = new MethodOptions();

    CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        FilterOptions options = method.setIn(modelOptions.options()).build();
        int status = 0;
        if (format == ReportFormat.TEXT) {
            printText(modelOptions.load(terminal), options);
        } else {
            status = printJson(options);
        }
        terminal.out().flush();
        return status;
    }

    private int printJson(FilterOptions options) throws IOException {
        try {
            terminal.printLine(JsonRecords.text(ModelDescription.of(modelOptions.compile(terminal), options)));
            return 0;
        } catch (CompileException e) {
            terminal.printLine(new String(ErrorJson.toMessage(Refusal.of(e)), UTF_8));
            return Main.FAILED;
        }
    }

    private void printText(Model model, FilterOptions options) throws IOException {
        Plan plan = model.plan(options);
        terminal.printLine(modelOptions.name() + ": proba " + model.entry());
        section(
                "inputs",
                model.inputs(),
                input -> input.name() + " : " + input.type() + (input.signal() ? " signal" : ""));
        section("outputs", model.outputs(), output -> output.name() + " : " + output.type());
        section("parameters", model.parameters(), p -> p.name() + " : " + p.type() + " = " + Json.text(p.value()));
        terminal.printLine("plan (" + options.method().id() + "): " + words(plan.verdict()));
        for (Plan.Variable variable : plan.variables()) {
            String reason = variable.reason() == null ? "" : ": " + variable.reason();
            terminal.printLine(
                    "  " + variable.name() + " (line " + variable.line() + ") " + words(variable.verdict()) + reason);
        }
        if (plan.stateBound().isPresent()) {
            terminal.printLine("random variables in a particle: at most "
                    + plan.stateBound().getAsInt());
        }
    }

    private <T> void section(String title, List<T> items, Function<T, String> line) throws IOException {
        terminal.printLine(title + (items.isEmpty() ? ": none" : ":"));
        for (T item : items) {
            terminal.printLine("  " + line.apply(item));
        }
    }

    private static String words(Plan.Verdict verdict) {
        return verdict.id().replace('_', ' ');
    }
}
