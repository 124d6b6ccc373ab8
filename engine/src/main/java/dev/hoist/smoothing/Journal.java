package dev.hoist.smoothing;

import dev.hoist.filter.Checkpoint;
import dev.hoist.filter.HealthMonitor;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.StepReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongConsumer;

/**
 * What a smoother remembers on the way forward: the ticks, what the filter said of them, and checkpoints of its state. The
 * first steps' links are kept too, while they are small. The others are worked out again from the checkpoints, so that
 * memory holds those of only a few steps.
 */
public final class Journal {
    /** A stretch whose particles have this many numbers in all is replayed within the processor's cache. */
    private static final long LEAST_STRETCH = 8192;

    /** About how many times its particles' numbers a step takes when it is replayed. */
    private static final int REPLAY_FACTOR = 8;

    private static final int WARNING_BYTES = 128;

    final NumberLog ticks;
    final List<Checkpoint> checkpoints = new ArrayList<>();

    private final LongConsumer memory;
    private final boolean predicts;
    private final NumberLog logLikelihoods;
    private final NumberLog predictions;
    private final double[] one = new double[1];

    /** The steps at which the warnings changed. */
    private final NavigableMap<Integer, List<HealthMonitor.Warning>> warnings = new ConcurrentSkipListMap<>();

    /** The links from each of the first checkpoints to the next. */
    final List<Stretch> stretches = new ArrayList<>();

    ParticleFilter filter;

    /** How many more bytes of links may be kept. */
    private long room;

    private boolean linking = true;
    private List<HealthMonitor.Warning> lastWarnings = List.of();
    private long sinceCheckpoint;
    private long inCheckpoints;

    /** What was spent on steps that had been applied, and is yet to be asked of the budget. */
    private long owed;

    /**
     * The filter is one of the mode {@code FILTER_AND_LINK}, and {@code linkBytes} is about the most to keep of its
     * links.
     */
    public Journal(ParticleFilter filter, boolean predicts, long linkBytes, LongConsumer memory) {
        this.room = linkBytes;
        this.predicts = predicts;
        this.filter = filter;
        this.memory = memory;
        this.ticks = new NumberLog(memory);
        this.logLikelihoods = new NumberLog(bytes -> owed += bytes);
        this.predictions = new NumberLog(bytes -> owed += bytes);
        checkpoints.add(filter.checkpoint(memory));
        keepLinks(new Stretch(bytes -> {
            owed += bytes;
            room -= bytes;
        }));
    }

    private void keepLinks(Stretch stretch) {
        stretches.add(stretch);
        filter.traceTo(stretch);
    }

    /** Whether the filter gives links that are no longer worth keeping, so that {@link #goOnWith} is due. */
    public boolean hasEnoughLinks() {
        return linking && room <= 0;
    }

    /** Follows another filter from now on, which is in the same state and gives no links. */
    public void goOnWith(ParticleFilter plain) {
        checkpoint();
        filter = plain;
        linking = false;
    }

    private void checkpoint() {
        checkpoints.add(filter.checkpoint(memory));
        inCheckpoints += filter.size();
        sinceCheckpoint = 0;
    }

    /** Notes a tick that the filter is about to be given. {@link #commit} or {@link #abandon} must follow. */
    public void begin(double[] inputs) {
        if (owed > 0) {
            memory.accept(owed);
            owed = 0;
        }
        // Stretches grow with the checkpoints, so that both take memory as the square root of the length.
        if (sinceCheckpoint >= LEAST_STRETCH && sinceCheckpoint * REPLAY_FACTOR >= inCheckpoints) {
            checkpoint();
            if (linking) {
                keepLinks(stretches.get(stretches.size() - 1).another());
            }
        }
        ticks.add(inputs, inputs.length);
    }

    public void abandon() {
        ticks.removeLast();
    }

    /** Notes what the filter said. It cannot fail, since the filter has moved on. */
    public void commit(StepReport report) {
        commit(report.logLikelihood(), report.warnings());
        room = report.exact() ? room : 0;
        if (predicts) {
            predictions.add(report.predictions(), report.predictions().length);
        }
    }

    /** The same for a step that said no more than this. */
    public void commit(double logLikelihood) {
        commit(logLikelihood, List.of());
    }

    private void commit(double logLikelihood, List<HealthMonitor.Warning> warned) {
        if (!(warned.isEmpty() && lastWarnings.isEmpty()) && !warned.equals(lastWarnings)) {
            warnings.put(logLikelihoods.size(), warned);
            lastWarnings = warned;
            owed += warned.stream()
                            .mapToLong(each -> WARNING_BYTES + each.message().length())
                            .sum()
                    + WARNING_BYTES;
        }
        one[0] = logLikelihood;
        logLikelihoods.add(one, 1);
        sinceCheckpoint += filter.size();
    }

    /** Whether the filter said nothing of a step but its log likelihood. */
    boolean isPlainAt(int index) {
        return !predicts && warningsAt(index).isEmpty();
    }

    double logLikelihoodAt(int index) {
        return logLikelihoods.first(index);
    }

    double[] predictionsAt(int index) {
        return predicts ? predictions.get(index) : new double[0];
    }

    List<HealthMonitor.Warning> warningsAt(int index) {
        Map.Entry<Integer, List<HealthMonitor.Warning>> latest = warnings.isEmpty() ? null : warnings.floorEntry(index);
        return latest == null ? List.of() : latest.getValue();
    }
}
