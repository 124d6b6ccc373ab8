package dev.hoist.service.series;

import dev.hoist.ErrorCode;
import dev.hoist.HoistException;
import dev.hoist.Limit;
import dev.hoist.MemoryBudgetException;
import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimits;
import java.util.List;
import java.util.function.ObjLongConsumer;

/** A request's ticks, known to be well formed and to suit the model's inputs. */
final class CheckedSeries {
    private final Model model;
    private final SeriesTicks ticks;
    private final SeriesStop stop;
    private final List<String> notices;
    private long steps;

    /** Reads all the ticks once, so that a fault in the last is found before any long work. */
    CheckedSeries(Model model, SeriesTicks ticks, ServiceLimits limits, SeriesStop stop) {
        this.model = model;
        this.ticks = ticks;
        this.stop = stop;
        this.notices = read((tick, step) -> steps = step);
        long most = limits.engine().get(Limit.SERIES_STEPS);
        if (steps == 0) {
            throw new Refusal(Code.BAD_INPUT, "the series has no ticks");
        }
        if (steps > most) {
            throw new Refusal(
                    Code.LIMIT_EXCEEDED, "the series has " + steps + " ticks: the limit series_steps is " + most);
        }
    }

    Model model() {
        return model;
    }

    long steps() {
        return steps;
    }

    /** What the reader of a file skipped or assumed. */
    List<String> notices() {
        return notices;
    }

    /** Gives each tick with its step. If the engine refuses one, the refusal names its place in the body. */
    void forEachTick(ObjLongConsumer<Tick> use) {
        var unused = read(use);
    }

    /** Gives each tick's tag, as JSON, with its step. */
    void forEachTag(ObjLongConsumer<byte[]> use) {
        ticks.forEach(model, (step, line, inputs, tag) -> {
            stop.check();
            use.accept(tag, step);
        });
    }

    private List<String> read(ObjLongConsumer<Tick> use) {
        return ticks.forEach(model, (step, line, inputs, tag) -> {
            stop.check();
            try {
                Tick tick = model.newTick();
                inputs.forEach(tick::set);
                use.accept(tick, step);
            } catch (HoistException e) {
                if (e.code() == ErrorCode.CANCELLED || e instanceof MemoryBudgetException) {
                    throw e;
                }
                throw Refusal.of(e)
                        .at(line > 0 ? "line " + line + " of the file" : "tick " + step)
                        .withNextStep(step);
            }
        });
    }
}
