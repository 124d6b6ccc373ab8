package dev.hoist.service.release;

import dev.hoist.service.support.Examples;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A session for a release to store: a model, a method, and what has happened to it. */
record SessionCase(Model model, String method, History history) {
    /** Each has the output x. Where x is random it moves slowly, so that a lost state shows in the next replies. */
    enum Model {
        /** Exact under ssi and ds. */
        WALK(Examples.WALK),
        /** Drawn under every method. */
        VOLATILITY("""
                let q = 1.
                let proba volatility y = x where
                  rec x = sample (gaussian ((0., 1.) -> (0.99 *. pre x, q)))
                  and () = observe (gaussian (0., 0.5 *. exp x), y)
                """),
        /** Under ssi and ds each particle draws the precision, and keeps x symbolic. */
        ROBUST("""
                let q = 1.
                let proba robust y = x where
                  rec x = sample (gaussian ((0., 1.) -> (pre x, q)))
                  and precision = value (sample (gamma (4., 4.)))
                  and () = observe (gaussian (x, 1. /. precision), y)
                """),
        /** Nothing in it is random, which is the only way to be exact under pf. */
        AVERAGE("""
                let q = 1.
                let proba average y = x where
                  rec x = y -> pre x +. q *. (y -. pre x)
                  and () = observe (gaussian (x, 1.), y)
                """);

        final String source;

        Model(String source) {
            this.source = source;
        }

        String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    enum History {
        UNUSED(0),
        /** It ends before the first snapshot is due. */
        SHORT(30),
        /** It has a snapshot, ticks after that, and ticks that have been dropped. */
        LONG(1130),
        /** These steps are those of its second epoch. */
        RESET(25),
        /** It was restored from its own export, which stores a snapshot, and had more ticks after that. */
        RESTORED(40);

        final int steps;

        History(int steps) {
            this.steps = steps;
        }
    }

    /** The ticks that end every history but the unused one. They are sent on their own, so they are the last commit. */
    private static final int LAST_TICKS = 10;

    static List<SessionCase> all() {
        List<SessionCase> cases = new ArrayList<>();
        for (Model model : Model.values()) {
            for (String method : List.of("ssi", "ds", "pf")) {
                for (History history : History.values()) {
                    cases.add(new SessionCase(model, method, history));
                }
            }
        }
        return cases;
    }

    String id() {
        return (model + "-" + method + "-" + history).toLowerCase(Locale.ROOT);
    }

    boolean isExact() {
        return model == Model.AVERAGE || (model == Model.WALK && !method.equals("pf"));
    }

    /** Creates the session and takes it through its history. Returns the replies to {@link #lastTicks}. */
    String play(RunningServer server) {
        String settings = "'method':'%s','seed':5,'particles':2000,'params':{'q':0.03},'idle_ttl_seconds':86400";
        // Quantiles of many particles cost more than the step itself.
        String summaries = history == History.LONG && !isExact() ? "" : ",'quantiles':[0.1,0.9],'covariance':true";
        server.create(id(), model.id(), settings.formatted(method) + summaries);
        if (history == History.UNUSED) {
            return "[]";
        }
        if (history == History.RESET) {
            server.feed(id(), ticks(1, 1, 50));
            server.send("POST", "/v1/sessions/" + id() + "/reset", "");
        }
        int earlier = history.steps - LAST_TICKS;
        for (int from = 1; from <= earlier; from += 100) {
            server.feed(id(), ticks(history == History.RESET ? 2 : 1, from, Math.min(from + 99, earlier)));
        }
        if (history == History.RESTORED) {
            server.restore(id(), server.export(id()));
        }
        return server.feed(id(), lastTicks());
    }

    List<String> lastTicks() {
        return ticks(epoch(), Math.max(1, history.steps - LAST_TICKS + 1), history.steps);
    }

    List<String> nextTicks() {
        return ticks(epoch(), history.steps + 1, history.steps + 20);
    }

    private int epoch() {
        return history == History.RESET || history == History.RESTORED ? 2 : 1;
    }

    /** Readings about 1.5, away from where the models start. Every seventh is missing, if the model allows it. */
    private List<String> ticks(int epoch, int from, int to) {
        return IntStream.rangeClosed(from, to)
                .mapToObj(step -> Examples.json("{'inputs':{'y':%s},'step':%d,'epoch':%d,'tag':'é%d'}"
                        .formatted(
                                step % 7 == 0 && model != Model.AVERAGE
                                        ? null
                                        : new SplittableRandom(step).nextDouble(1, 2),
                                step,
                                epoch,
                                step)))
                .toList();
    }

    @Override
    public String toString() {
        return id();
    }
}
