package dev.hoist.service.cli;

import dev.hoist.ErrorCode;
import dev.hoist.Forecast;
import dev.hoist.HoistException;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Tick;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes the ticks of {@code --forecast} from those of the file. Readings are left out. An input that the model cannot do
 * without keeps its last value, and {@code dt} its usual one.
 */
final class FutureTicks {
    private static final String TIME_STEP = "dt";
    private static final int RECENT_TIME_STEPS = 101;
    /** Enough to find an input that the model reads only through {@code pre}. */
    private static final int TRIAL_STEPS = 3;

    private static final String ADVICE = "to give future inputs, add rows without readings to the file";

    private final Model model;
    private final int steps;
    private final Terminal terminal;
    private final Map<String, Object> latest = new LinkedHashMap<>();
    private final Set<String> readings = new HashSet<>();
    private final Deque<Double> timeSteps = new ArrayDeque<>();
    private boolean started;
    /** Whether the model observed something other than an input, so that any input may be a reading. */
    private boolean indirect;

    FutureTicks(Model model, int steps, Terminal terminal) {
        this.model = model;
        this.steps = steps;
        this.terminal = terminal;
    }

    void note(Map<String, @Nullable Object> inputs, Posterior posterior) {
        if (steps == 0) {
            return;
        }
        started = true;
        inputs.forEach((name, value) -> {
            if (value != null) {
                latest.put(name, value);
            }
        });
        posterior.predicted().forEach(prediction -> readings.add(prediction.input()));
        indirect |= readings.contains("") || (posterior.predicted().isEmpty() && posterior.logLikelihood() != 0);
        if (inputs.get(TIME_STEP) instanceof Number dt && dt.doubleValue() > 0) {
            timeSteps.addLast(dt.doubleValue());
            if (timeSteps.size() > RECENT_TIME_STEPS) {
                timeSteps.removeFirst();
            }
        }
    }

    /** Ends the results with the forecast. Those so far go out first, since it may fail or have notices. */
    void print(Function<List<Tick>, List<Forecast>> forecaster, ResultPrinter printer, SeriesReport report)
            throws IOException {
        terminal.out().flush();
        for (Forecast forecast : forecast(forecaster)) {
            printer.print(forecast);
            report.add(forecast);
        }
        terminal.out().flush();
    }

    /** Empty if no steps were asked for, or the file had none. */
    private List<Forecast> forecast(Function<List<Tick>, List<Forecast>> forecaster) {
        if (!started) {
            return List.of();
        }
        try {
            Map<String, Object> held = needed(forecaster);
            List<Forecast> forecasts = forecaster.apply(ticks(held, steps));
            held.forEach((name, value) -> terminal.notice(
                    name.equals(TIME_STEP)
                            ? "the forecast takes steps of dt = " + Json.text(value) + ", the median of the latest"
                            : "the forecast holds " + name + " at its last value, " + Json.text(value) + "; "
                                    + ADVICE));
            return forecasts;
        } catch (HoistException e) {
            Refusal refusal = Refusal.of(e).at("--forecast");
            throw e.code() == ErrorCode.MISSING_INPUT
                    ? new Refusal(Code.MISSING_INPUT, refusal.getMessage() + "; a forecast has no future readings")
                    : refusal;
        }
    }

    /** Only a trial tells a needed input from one that is observed through a formula, which must not be held. */
    private Map<String, Object> needed(Function<List<Tick>, List<Forecast>> forecaster) {
        Map<String, Object> held = new LinkedHashMap<>(latest);
        if (!timeSteps.isEmpty()) {
            held.put(TIME_STEP, timeSteps.stream().sorted().toList().get(timeSteps.size() / 2));
        }
        held.keySet().removeAll(readings);
        model.inputs().stream().filter(Model.Input::signal).forEach(input -> held.remove(input.name()));
        int candidates = held.size();
        for (String name : List.copyOf(held.keySet())) {
            Map<String, Object> without = new LinkedHashMap<>(held);
            without.remove(name);
            if (!name.equals(TIME_STEP) && serves(without, forecaster)) {
                held.remove(name);
            }
        }
        if (indirect && held.size() == candidates && !Set.of(TIME_STEP).containsAll(held.keySet())) {
            throw new Refusal(
                    Code.MISSING_INPUT,
                    "--forecast: the model observes something computed from " + String.join(", ", held.keySet())
                            + ", and cannot take a step without its readings");
        }
        return held;
    }

    private boolean serves(Map<String, Object> inputs, Function<List<Tick>, List<Forecast>> forecaster) {
        try {
            List<Forecast> unused = forecaster.apply(ticks(inputs, Math.min(steps, TRIAL_STEPS)));
            return true;
        } catch (HoistException e) {
            if (e.code() != ErrorCode.MISSING_INPUT) {
                throw e;
            }
            return false;
        }
    }

    private List<Tick> ticks(Map<String, Object> inputs, int count) {
        Tick tick = model.newTick();
        inputs.forEach(tick::set);
        return Collections.nCopies(count, tick);
    }
}
