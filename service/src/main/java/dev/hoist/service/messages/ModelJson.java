package dev.hoist.service.messages;

import dev.hoist.Draw;
import dev.hoist.FilterOptions;
import dev.hoist.Forecast;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Plan;
import dev.hoist.StateVariable;
import dev.hoist.service.json.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the engine says about a model and a filter, as values for {@link Json}. */
public final class ModelJson {
    private ModelJson() {}

    /** The signature and the plan. */
    public static Map<String, @Nullable Object> describe(Model model, FilterOptions options) {
        return Json.object(
                "entry",
                model.entry(),
                "inputs",
                each(
                        model.inputs(),
                        in -> Json.object("name", in.name(), "type", in.type().toString(), "signal", in.signal())),
                "outputs",
                each(
                        model.outputs(),
                        out -> Json.object(
                                "name", out.name(), "type", out.type().toString())),
                "parameters",
                each(
                        model.parameters(),
                        p -> Json.object("name", p.name(), "type", p.type().toString(), "value", p.value())),
                "plan",
                plan(model.plan(options), options.method()));
    }

    private static Object plan(Plan plan, Method method) {
        return Json.object(
                "method",
                method.id(),
                "verdict",
                plan.verdict().id(),
                "state_bound",
                plan.stateBound().isPresent() ? plan.stateBound().getAsInt() : null,
                "variables",
                each(
                        plan.variables(),
                        v -> Json.object(
                                "name",
                                v.name(),
                                "line",
                                v.line(),
                                "verdict",
                                v.verdict().id(),
                                "reason",
                                v.reason())));
    }

    public static List<Object> sampled(List<Draw> draws) {
        return each(draws, draw -> Json.object("name", draw.name(), "line", draw.line(), "reason", draw.reason()));
    }

    public static List<Object> state(List<StateVariable> variables) {
        return each(
                variables,
                v -> Json.object(
                        "name", v.name(), "line", v.line(), "distribution", v.distribution(), "parents", v.parents()));
    }

    public static List<Object> forecast(List<Forecast> steps) {
        return each(
                steps,
                f -> Json.object(
                        "step",
                        f.step(),
                        "exact",
                        f.exact(),
                        "outputs",
                        f.outputs(),
                        "observations",
                        f.observations()));
    }

    private static <T> List<Object> each(List<T> items, Function<T, Object> toJson) {
        return items.stream().map(toJson).toList();
    }
}
