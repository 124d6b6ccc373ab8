package dev.hoist.service.series;

import dev.hoist.Assessment;
import dev.hoist.Assessor;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Fit;
import dev.hoist.Fitter;
import dev.hoist.MemoryBudget;
import dev.hoist.Posterior;
import dev.hoist.Smoother;
import dev.hoist.Tick;
import dev.hoist.service.json.Json;
import dev.hoist.service.messages.FitJson;
import dev.hoist.service.messages.PosteriorJson;
import dev.hoist.service.messages.PosteriorWriter;
import dev.hoist.service.messages.VerdictJson;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Does what one request asks for, on the calling thread. Each task returns the end of its answer. */
final class SeriesWork {
    private final CheckedSeries series;
    private final FilterOptions options;
    private final MemoryBudget memory;
    private final SeriesReply reply;
    private final SeriesStop stop;

    SeriesWork(CheckedSeries series, FilterOptions options, MemoryBudget memory, SeriesReply reply, SeriesStop stop) {
        this.series = series;
        this.options = options;
        this.memory = memory;
        this.reply = reply;
        this.stop = stop;
    }

    byte[] fit(List<String> names) {
        Fit fit;
        try (Fitter fitter = series.model().newFitter(options, memory)) {
            fitter.cancelWhen(stop);
            series.forEachTick((tick, step) -> fitter.add(tick));
            fitter.onProgress(reply::progress);
            fit = fitter.fit(names);
        }
        Map<String, @Nullable Object> answer = FitJson.of(fit, verdict(fit.options()));
        answer.put("source", fit.source());
        return finish("fit", answer);
    }

    byte[] assess() {
        return finish("verdict", VerdictJson.of(verdict(options)));
    }

    private Assessment verdict(FilterOptions judged) {
        Assessor assessor = Assessor.create();
        try (Filter filter =
                series.model().newFilter(judged.toBuilder().predictions(true).build(), memory)) {
            filter.cancelWhen(stop);
            pass("assessing", tick -> assessor.add(filter.step(tick)));
        }
        return assessor.assessment();
    }

    byte[] smooth() {
        try (Smoother smoother = series.model().newSmoother(options, memory)) {
            smoother.cancelWhen(stop);
            pass("filtering", smoother::step);
            Iterator<Posterior> smoothed =
                    smoother.smooth(done -> reply.progress("smoothing", done)).iterator();
            PosteriorWriter writer = new PosteriorWriter(series.model(), options);
            series.forEachTag(
                    tag -> reply.posterior(PosteriorJson.addressed(writer.write(smoothed.next()), tag, null, false)));
            return finish(
                    "smoothed",
                    Json.object("steps", smoother.steps(), "log_likelihood", smoother.totalLogLikelihood()));
        }
    }

    private void pass(String stage, Consumer<Tick> use) {
        reply.progress(stage, 0);
        series.forEachTick((tick, step) -> {
            use.accept(tick);
            reply.progress(stage, (double) step / (double) series.steps());
        });
    }

    private byte[] finish(String type, Map<String, @Nullable Object> answer) {
        if (!series.notices().isEmpty()) {
            answer.put("notices", series.notices());
        }
        return reply.finish(type, answer);
    }
}
