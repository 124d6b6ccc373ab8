package dev.hoist.load.speed;

import dev.hoist.load.hand.HandWritten;
import dev.hoist.load.tracker.Estimate;
import dev.hoist.load.tracker.Models;
import dev.hoist.load.tracker.Tracker;
import dev.hoist.load.world.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** A JVM that runs a large filter on request, so that two settings of {@code hoist.threads} can take turns. */
public final class ReplayProcess {
    static final int STEPS = 30;

    private ReplayProcess() {}

    /** For each byte of input, runs the stream and prints a hash of the bits of every result. */
    public static void main(String[] args) throws IOException {
        Tracker tracker = FilterRows.engine(Models.compile(Problem.OUTLIER.id()), 100_000);
        double[][] stream = HandWritten.stream(Problem.OUTLIER, STEPS);
        while (System.in.read() >= 0) {
            tracker.reset();
            int hash = 0;
            for (double[] reading : stream) {
                Estimate estimate = tracker.step(reading);
                hash = Objects.hash(hash, estimate.mean[0], estimate.variance[0], estimate.logLikelihood);
            }
            System.out.println(hash);
        }
    }

    static Handle start(List<String> jvmFlags) throws IOException {
        return new Handle(Child.java(jvmFlags, ReplayProcess.class, List.of()));
    }

    record Handle(Child child) implements AutoCloseable {
        double replay() {
            try {
                child.poke();
                return Integer.parseInt(child.readLine());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() {
            child.close();
        }
    }
}
