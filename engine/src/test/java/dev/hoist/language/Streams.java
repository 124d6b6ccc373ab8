package dev.hoist.language;

import dev.hoist.Filter;
import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.Tick;
import java.util.ArrayList;
import java.util.List;

/** Runs a model on streams of inputs. */
final class Streams {
    private Streams() {}

    /** The posteriors, given a stream for each input in order. A null is a missing value. */
    static List<Posterior> run(String source, List<?>... streams) {
        Model model = Model.compile(source);
        Filter filter = model.newFilter();
        List<Posterior> posteriors = new ArrayList<>();
        for (int step = 0; step < streams[0].size(); step++) {
            Tick tick = model.newTick();
            for (int input = 0; input < streams.length; input++) {
                tick.set(model.inputs().get(input).name(), streams[input].get(step));
            }
            posteriors.add(filter.step(tick));
        }
        return posteriors;
    }

    /** The means of the first output. */
    static double[] means(String source, List<?>... streams) {
        return run(source, streams).stream()
                .mapToDouble(posterior -> posterior.mean(0))
                .toArray();
    }
}
