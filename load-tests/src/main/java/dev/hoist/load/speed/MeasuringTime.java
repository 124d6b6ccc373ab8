package dev.hoist.load.speed;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import picocli.CommandLine.Option;

/** How long to measure for, and by which clock. */
final class MeasuringTime {
    @Option(names = "--quick", description = "Measure for a shorter time, in fewer rounds.")
    boolean quick;

    @Option(
            names = "--cpu-time",
            description = "Time the rows that use one thread by its CPU time, which is steadier on a busy machine"
                    + " but leaves out the garbage collector.")
    boolean cpuTime;

    Duration warmUp() {
        return Duration.ofMillis(quick ? 500 : 2000);
    }

    Duration longestWarmUp() {
        return Duration.ofSeconds(quick ? 8 : 20);
    }

    Duration measuring() {
        return Duration.ofMillis(quick ? 600 : 3000);
    }

    int leastRounds() {
        return quick ? 3 : 7;
    }

    /** Nanoseconds, for work on the calling thread. */
    LongSupplier clock() {
        return cpuTime ? ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime : System::nanoTime;
    }

    List<String> arguments() {
        return List.of("--quick=" + quick, "--cpu-time=" + cpuTime);
    }
}
