package dev.hoist.service.messages;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.Plan;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A model's signature, and its plan under some options. */
public record ModelDescription(
        String entry, List<Input> inputs, List<Output> outputs, List<Parameter> parameters, MethodPlan plan) {
    public record Input(String name, String type, boolean signal) {}

    public record Output(String name, String type) {}

    public record Parameter(String name, String type, Object value) {}

    /** The bound is null if none is known. */
    public record MethodPlan(
            String method,
            String fallback,
            String verdict,
            @Nullable Integer stateBound,
            List<Variable> variables) {}

    public record Variable(
            String name, int line, String verdict, @Nullable String reason) {}

    public static ModelDescription of(Model model, FilterOptions options) {
        Plan plan = model.plan(options);
        return new ModelDescription(
                model.entry(),
                each(model.inputs(), in -> new Input(in.name(), in.type().toString(), in.signal())),
                each(model.outputs(), out -> new Output(out.name(), out.type().toString())),
                each(model.parameters(), p -> new Parameter(p.name(), p.type().toString(), p.value())),
                new MethodPlan(
                        options.method().id(),
                        options.fallback().id(),
                        plan.verdict().id(),
                        plan.stateBound().isPresent() ? plan.stateBound().getAsInt() : null,
                        each(
                                plan.variables(),
                                v -> new Variable(
                                        v.name(), v.line(), v.verdict().id(), v.reason()))));
    }

    private static <T, R> List<R> each(List<T> items, Function<T, R> describe) {
        return items.stream().map(describe).toList();
    }
}
