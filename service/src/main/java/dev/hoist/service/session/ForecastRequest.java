package dev.hoist.service.session;

import dev.hoist.Filter;
import dev.hoist.Limit;
import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.ValueType;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the body of a forecast request into the future ticks. */
final class ForecastRequest {
    /** About what one predicted number takes, as a summary and as text. */
    private static final int BYTES_PER_NUMBER = 48;

    private ForecastRequest() {}

    static List<Tick> ticks(byte[] body, Filter filter, ServiceLimits limits) {
        Fields request =
                new Fields(Json.parse(body), "a forecast request", Code.BAD_REQUEST).only(List.of("steps", "inputs"));
        Object inputs = Objects.requireNonNullElse(request.members().get("inputs"), Map.of());
        List<?> each = inputs instanceof List<?> list ? list : null;
        long steps = each != null && !each.isEmpty() && !request.has("steps")
                ? each.size()
                : request.whole("steps", 1, Long.MAX_VALUE);
        long most = limits.engine().get(Limit.FORECAST_STEPS);
        if (steps > most) {
            throw new Refusal(
                    Code.LIMIT_EXCEEDED, "the forecast has " + steps + " steps: the limit forecast_steps is " + most);
        }
        if (each != null && each.size() != steps) {
            throw new Refusal(
                    Code.BAD_REQUEST,
                    "steps is " + steps + ", but inputs has " + each.size()
                            + " items; give one for each step, or one object for all");
        }
        Model model = filter.model();
        double numbers = Stream.concat(
                        model.inputs().stream().map(Model.Input::type),
                        model.outputs().stream().map(Model.Output::type))
                .mapToDouble(ForecastRequest::numbersIn)
                .sum();
        if (steps * numbers * (2 + filter.options().quantiles().size()) * BYTES_PER_NUMBER
                > limits.get(ServiceLimit.REPLY_BYTES)) {
            throw limits.exceeded(ServiceLimit.REPLY_BYTES, "the forecast would be too large, so ask for fewer steps");
        }
        return each == null
                ? Collections.nCopies((int) steps, tick(model, inputs))
                : each.stream().map(item -> tick(model, item)).toList();
    }

    private static Tick tick(Model model, @Nullable Object inputs) {
        Tick tick = model.newTick();
        new Fields(inputs, "inputs", Code.BAD_REQUEST).members().forEach(tick::set);
        return tick;
    }

    private static double numbersIn(ValueType type) {
        if (type instanceof ValueType.ArrayOf array) {
            return array.size() * numbersIn(array.item());
        }
        if (type instanceof ValueType.TupleOf tuple) {
            return tuple.items().stream()
                    .mapToDouble(ForecastRequest::numbersIn)
                    .sum();
        }
        return type instanceof ValueType.RecordOf record
                ? record.fields().values().stream()
                        .mapToDouble(ForecastRequest::numbersIn)
                        .sum()
                : 1;
    }
}
