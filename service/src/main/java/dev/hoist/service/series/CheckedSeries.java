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
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/** A request's ticks, known to be well formed and to suit the model's inputs. */
final class CheckedSeries {
    private static final byte[] NO_TAG = {};

    private final Model model;
    private final SeriesTicks ticks;
    private final SeriesStop stop;
    private final List<String> notices;
    private long steps;
    private boolean tagged;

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
        read(use);
    }

    /** Gives each tick's tag, as JSON. Reading costs more than smoothing does, so a series without tags is not read. */
    void forEachTag(Consumer<byte[]> use) {
        if (!tagged) {
            for (long step = 0; step < steps; step++) {
                stop.check();
                use.accept(NO_TAG);
            }
            return;
        }
        ticks.forEach(model, (step, line, inputs, tag) -> {
            stop.check();
            use.accept(tag);
        });
    }

    private List<String> read(ObjLongConsumer<Tick> use) {
        return ticks.forEach(model, (step, line, inputs, tag) -> {
            stop.check();
            tagged |= tag.length > 0;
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
