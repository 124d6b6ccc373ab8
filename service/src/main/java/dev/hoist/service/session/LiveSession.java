package dev.hoist.service.session;

import dev.hoist.Draw;
import dev.hoist.Filter;
import dev.hoist.Forecast;
import dev.hoist.Posterior;
import dev.hoist.Tick;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.PosteriorWriter;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.metrics.ModelLabels;
import dev.hoist.service.store.Append;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.Snapshot;
import dev.hoist.service.store.Store;
import dev.hoist.service.store.StoredTick;
import java.lang.ref.SoftReference;
import java.time.InstantSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A session whose filter is in memory. Only its {@link Mailbox} uses it, but any thread may read what is committed, the
 * settings, and the filter's model and options.
 */
final class LiveSession {
    /** A snapshot is due after this many ticks or this much computing, which bounds the replay after a crash. */
    private static final int SNAPSHOT_EVERY_TICKS = 1000;

    private static final long SNAPSHOT_EVERY_NANOS = 500_000_000;
    /** A slow snapshot waits until the ticks have taken this many times as long, so it stays a small cost. */
    private static final long WORK_PER_SNAPSHOT = 20;

    /**
     * When a node dies many sessions load at once, and most of that time goes to reading a row for each commit. So in a
     * shared store a session with a small snapshot takes one more often.
     */
    private static final int SHARED_SNAPSHOT_EVERY_COMMITS = 64;

    private static final int SMALL_SNAPSHOT_BYTES = 16 << 10;

    private static final int TICK_BYTES_PER_WEIGHT = 2048;

    private final Store store;
    private final SessionCounter counter;
    private final ServiceLimits limits;
    private final InstantSource clock;
    private final String id;
    private final long key;
    private final long epoch;
    private final SessionSettings settings;
    private final Filter filter;
    private final PosteriorWriter writer;
    private final CommitQueue commits;
    private final ModelLabels.Lease meters;
    private final Runnable onClosed;
    private final int weight;
    private @Nullable StoredTick last;
    private List<Draw> sampled;
    /** The run of stored ticks that was last read, since a client that sends one again usually sends the next too. */
    private @Nullable SoftReference<List<StoredTick>> resent;

    /**
     * The sum over the replies. The filter has a total too, but after a replay by a build that draws differently, that
     * one is the sum of numbers that no client saw. Both add in the same order, so otherwise they agree to the bit.
     */
    private double answeredTotal;

    private long snapshotStep;
    private long unsavedNanos;
    private int snapshotBytes;
    private long snapshotNanos;
    private boolean suspect;
    private volatile long usedMillis;

    /** Takes over the filter, which is at the head's step, unless it throws. */
    LiveSession(
            Store store,
            SessionCounter counter,
            ServiceLimits limits,
            InstantSource clock,
            CommitQueue commits,
            ModelLabels.Lease meters,
            SessionHead head,
            SessionSettings settings,
            Filter filter,
            @Nullable StoredTick last,
            long snapshotStep,
            Runnable onClosed) {
        this.store = store;
        this.counter = counter;
        this.limits = limits;
        this.clock = clock;
        this.onClosed = onClosed;
        this.id = head.id();
        this.key = head.key();
        this.epoch = head.epoch();
        this.settings = settings;
        this.filter = filter;
        this.writer = new PosteriorWriter(filter);
        this.last = last;
        this.sampled = commits.committed().sampled();
        this.answeredTotal = head.totalLogLikelihood();
        this.snapshotStep = snapshotStep;
        this.commits = commits;
        this.meters = meters;
        this.usedMillis = clock.millis();
        this.weight = counter.addLive(settings);
        counter.reweigh(weightOf(last));
    }

    /** Applies or refuses the job's tick, and returns null; or does nothing, and returns the lane that the job needs. */
    @Nullable
    Lane offer(TickCall call, Lane lane, Job job) {
        usedMillis = clock.millis();
        try {
            TickMessage tick = call.tick();
            check(tick);
            call.requireRoom();
            boolean again = tick.step() != TickMessage.UNSET && tick.step() <= filter.steps();
            return again ? replay(call, lane) : apply(call, lane, job);
        } catch (RuntimeException | VirtualMachineError e) {
            Refusal refusal = counter.explain(e);
            if (refusal.equals(job.cancellation())) {
                // The job answers it with the rest of its ticks.
                return Lane.QUICK;
            }
            // A refusal by the engine leaves the filter unchanged. An unexpected fault may not, so the session is
            // reloaded.
            suspect |= refusal.code() == Code.INTERNAL;
            long steps = suspect && settings.durable() && last != null ? last.step() : filter.steps();
            commits.refused(call, refusal.withNextStep(steps + 1));
            return null;
        }
    }

    private void check(TickMessage tick) {
        Refusal fault = tick.fault();
        if (fault != null) {
            throw fault;
        }
        String named = tick.session();
        if (named != null && !named.equals(id)) {
            throw new Refusal(
                    Code.BAD_REQUEST,
                    "the tick is for the session " + Refusal.quote(named) + ", but was sent to " + Refusal.quote(id)
                            + "; /v1/stream serves many sessions");
        }
        if (tick.epoch() != TickMessage.UNSET && tick.epoch() != epoch) {
            throw new Refusal(
                            Code.WRONG_EPOCH,
                            "the tick is for epoch " + tick.epoch() + ", but the session is in epoch " + epoch)
                    .withEpoch(epoch);
        }
        if (tick.step() > filter.steps() + 1) {
            throw new Refusal(
                    Code.STEP_GAP,
                    "the tick is step " + tick.step() + ", but the next step is " + (filter.steps() + 1));
        }
    }

    private @Nullable Lane apply(TickCall call, Lane lane, Job job) {
        if (snapshotIsDue()) {
            if (lane != Lane.COMPUTE) {
                return Lane.COMPUTE;
            }
            saveSnapshot();
        }
        TickMessage message = call.tick();
        if (last == null || message.inputsJson().length > last.inputs().length + TICK_BYTES_PER_WEIGHT) {
            counter.requireLiveRoom();
        }
        Tick tick = filter.model().newTick();
        message.inputs().forEach(tick::set);
        long start = System.nanoTime();
        Posterior posterior = filter.stepIfCheap(tick);
        if (posterior == null) {
            if (lane != Lane.COMPUTE) {
                return Lane.COMPUTE;
            }
            posterior = Interruption.timed(job, limits, "the tick").guard(filter, () -> filter.step(tick));
        }
        long nanos = System.nanoTime() - start;
        meters.record(posterior, nanos);
        unsavedNanos += nanos;
        StoredTick applied =
                new StoredTick(posterior.step(), message.inputsJson(), message.tag(), writer.write(posterior));
        call.hold(applied.posterior());
        answeredTotal += posterior.logLikelihood();
        if (!posterior.exact() || posterior.ess().isPresent()) {
            sampled = filter.sampled();
        }
        commits.applied(
                call,
                applied,
                new CommitQueue.StreamPosition(
                        applied.step(), answeredTotal, settings.expiry(usedMillis), applied, sampled));
        if (weightOf(applied) != weightOf(last)) {
            counter.reweigh(weightOf(applied) - weightOf(last));
        }
        last = applied;
        resent = null;
        return null;
    }

    List<Forecast> forecast(List<Tick> future, Job job) {
        return Interruption.timed(job, limits, "the forecast").guard(filter, () -> filter.forecast(future));
    }

    private @Nullable Lane replay(TickCall call, Lane lane) {
        long step = call.tick().step();
        StoredTick earlier = remembered(step);
        if (earlier == null && settings.durable() && step > filter.steps() - Append.RESEND_WINDOW) {
            if (lane != Lane.STORE) {
                return Lane.STORE;
            }
            commits.settle();
            List<StoredTick> run = store.ticksAround(key, step);
            resent = new SoftReference<>(run);
            earlier = pick(run, step);
        }
        if (earlier == null) {
            throw new Refusal(Code.STALE_STEP, "step " + step + " was applied, and its answer is no longer kept");
        }
        if (!call.tick().hasInputs(earlier.inputs())) {
            throw new Refusal(Code.STEP_CONFLICT, "step " + step + " was applied with other inputs");
        }
        call.hold(earlier.posterior());
        commits.replayed(call, earlier);
        return null;
    }

    private @Nullable StoredTick remembered(long step) {
        if (last != null && last.step() == step) {
            return last;
        }
        return resent != null && step > filter.steps() - Append.RESEND_WINDOW ? pick(resent.get(), step) : null;
    }

    private static @Nullable StoredTick pick(@Nullable List<StoredTick> run, long step) {
        if (run == null || run.isEmpty()) {
            return null;
        }
        long index = step - run.get(0).step();
        return index >= 0 && index < run.size() ? run.get((int) index) : null;
    }

    /** The last tick stays in memory, so a large one makes the session count as several. */
    private static int weightOf(@Nullable StoredTick tick) {
        return tick == null ? 0 : tick.size() / TICK_BYTES_PER_WEIGHT;
    }

    private boolean snapshotIsDue() {
        return settings.durable()
                && (filter.steps() - snapshotStep >= SNAPSHOT_EVERY_TICKS
                        || unsavedNanos >= Math.max(SNAPSHOT_EVERY_NANOS, WORK_PER_SNAPSHOT * snapshotNanos)
                        || (commits.commitsSinceSnapshot() >= SHARED_SNAPSHOT_EVERY_COMMITS
                                && snapshotBytes <= SMALL_SNAPSHOT_BYTES
                                && store.shared()));
    }

    /** Puts a snapshot into the next commit, if anything has been applied since the last. */
    void saveSnapshot() {
        if (filter.steps() > snapshotStep) {
            long start = System.nanoTime();
            byte[] bytes = filter.snapshot();
            snapshotNanos = System.nanoTime() - start;
            commits.snapshot(new Snapshot(filter.steps(), bytes));
            snapshotBytes = bytes.length;
            snapshotStep = filter.steps();
        }
        unsavedNanos = 0;
    }

    /** What to store as a settled session leaves memory: a snapshot, or null if the stored one is up to date. */
    @Nullable
    Append finalSnapshot() {
        return filter.steps() > snapshotStep ? commits.appendOf(new Snapshot(filter.steps(), filter.snapshot())) : null;
    }

    /** Counts the replay that rebuilt the filter as work that no snapshot covers yet. */
    void replayTook(long nanos) {
        unsavedNanos = nanos;
    }

    /** Whether the filter may differ from what the store holds, and must be rebuilt from it. */
    boolean stale() {
        return settings.durable() && (suspect || commits.failure() != null);
    }

    /** The session as it is committed. */
    SessionHead head() {
        return head(commits.committed());
    }

    SessionHead head(CommitQueue.StreamPosition at) {
        return new SessionHead(
                id, key, JsonRecords.text(settings), epoch, at.step(), at.totalLogLikelihood(), at.expiresMillis());
    }

    CommitQueue commits() {
        return commits;
    }

    SessionSettings settings() {
        return settings;
    }

    Filter filter() {
        return filter;
    }

    @Nullable
    StoredTick last() {
        return last;
    }

    long usedMillis() {
        return usedMillis;
    }

    void close() {
        filter.close();
        counter.reweigh(-weight - weightOf(last));
        onClosed.run();
    }
}
