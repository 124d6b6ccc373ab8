package dev.hoist.trace;

import java.util.List;

/** Runs the routines that one step calls, records the calls, and keeps the product of their weights. */
public final class CallRecorder {
    private final Tape tape;
    private final RoutineRunner runner;
    private Num logWeight = Num.ZERO;

    public CallRecorder(Tape tape, RoutineRunner runner) {
        this.tape = tape;
        this.runner = runner;
    }

    /** The log of the weight that the calls so far have given the particle. */
    public Num logWeight() {
        return logWeight;
    }

    /** Multiplies the particle's weight by a factor that goes with a call. */
    public void weigh(Num logFactor) {
        logWeight = logWeight.plus(logFactor);
    }

    /** Gives the routine's results. The first has been added to {@link #logWeight}. */
    public Num[] call(Routine routine, List<Num> arguments) {
        Num place = Num.ZERO;
        for (Num argument : arguments) {
            place = tape.record(Op.PUT, runner.put(place.peek(), argument.peek()), place, argument, Num.ZERO);
        }
        boolean runs = !tape.isExploring();
        int id = runs ? runner.table.idOf(routine) : 0;
        if (id < 0) {
            tape.abandon();
        }
        if (runs) {
            runner.run(id < 0 ? routine.newWorker() : runner.table.worker(id));
        }
        Num call = tape.record(Op.CALL, 0, place, Num.of(id), Num.ZERO);
        Num[] results = new Num[routine.results()];
        for (int i = 0; i < results.length; i++) {
            results[i] = tape.record(Op.TAKE, runs ? runner.take(0, i) : 0.5, call, Num.of(i), Num.ZERO);
        }
        logWeight = logWeight.plus(results[0]);
        return results;
    }
}
