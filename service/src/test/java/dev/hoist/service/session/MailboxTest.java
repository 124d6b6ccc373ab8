package dev.hoist.service.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.support.Eventually;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class MailboxTest {
    private final Refusal cause = new Refusal(Code.CANCELLED, "cancelled");

    private final Map<Lane, Queue<Runnable>> pools = new EnumMap<>(Lane.class);
    private final List<String> log = new ArrayList<>();
    private final Mailbox mailbox = new Mailbox(lane -> pool(lane)::add) {
        @Override
        boolean retire() {
            return false;
        }
    };

    /** It logs its name when it runs in the lane that it needs, which is any if that is the caller's. */
    private class Logged extends Job {
        private final String name;
        private final Lane needed;

        Logged(String name, Lane needed) {
            super(new Requester());
            this.name = name;
            this.needed = needed;
        }

        @Override
        boolean abandoned() {
            return needed == Lane.COMPUTE && cancellation() != null;
        }

        @Override
        @Nullable
        Lane run(Lane lane, long deadlineNanos) {
            if (!abandoned() && needed != Lane.CALLER && lane != needed) {
                return needed;
            }
            log.add(abandoned() ? name + " cancelled" : name);
            return null;
        }
    }

    private Queue<Runnable> pool(Lane lane) {
        return pools.computeIfAbsent(lane, absent -> new ArrayDeque<>());
    }

    private void runWorkers(Lane... lanes) {
        while (Stream.of(lanes).anyMatch(lane -> !pool(lane).isEmpty())) {
            Stream.of(lanes)
                    .map(lane -> pool(lane).poll())
                    .filter(Objects::nonNull)
                    .forEach(Runnable::run);
        }
    }

    @Test
    void aQuickJobRunsOnItsCallersThread() {
        mailbox.post(new Logged("a", Lane.CALLER));
        assertThat(log).containsExactly("a");
        assertThat(pools).isEmpty();
    }

    @Test
    void aSlowJobGoesToAWorkerAndIsNotOvertaken() {
        mailbox.post(new Logged("slow", Lane.COMPUTE));
        mailbox.post(new Logged("after", Lane.CALLER));
        runWorkers(Lane.QUICK, Lane.STORE);
        assertThat(log).isEmpty();
        runWorkers(Lane.values());
        assertThat(log).containsExactly("slow", "after");
    }

    @Test
    void quickJobsLeaveTheCallersThreadOnceItsSliceIsSpent() {
        mailbox.post(new Job(new Requester()) {
            @Override
            @Nullable
            Lane run(Lane lane, long deadlineNanos) {
                mailbox.post(new Logged("next", Lane.CALLER));
                Eventually.holds("the slice is spent", () -> System.nanoTime() - deadlineNanos > 0);
                return null;
            }
        });
        assertThat(log).isEmpty();
        runWorkers(Lane.QUICK);
        assertThat(log).containsExactly("next");
    }

    @Test
    void aReadOvertakesTheJobsThatWait() {
        mailbox.post(new Logged("first", Lane.COMPUTE));
        mailbox.post(new Logged("second", Lane.COMPUTE));
        mailbox.postRead(new Logged("read", Lane.STORE));
        runWorkers(Lane.values());
        assertThat(log).containsExactly("first", "read", "second");
    }

    @Test
    void readsThatKeepComingDoNotStarveTheOtherJobs() {
        mailbox.post(new Logged("first", Lane.COMPUTE));
        mailbox.post(new Logged("second", Lane.COMPUTE));
        mailbox.postRead(new Job(new Requester()) {
            @Override
            @Nullable
            Lane run(Lane lane, long deadlineNanos) {
                if (!log.contains("second") && log.size() < 100) {
                    log.add("read");
                    mailbox.postRead(this);
                }
                return null;
            }
        });
        runWorkers(Lane.values());
        assertThat(log).containsExactly("first", "read", "second");
    }

    @Test
    void cancellingNeedsNoWorkerOfAFullPoolAndNoReadOvertakesIt() {
        mailbox.post(new Logged("first", Lane.COMPUTE));
        mailbox.post(new Logged("second", Lane.COMPUTE));
        mailbox.postCancelling(new Logged("reset", Lane.STORE), cause);
        mailbox.postRead(new Logged("read", Lane.CALLER));
        runWorkers(Lane.QUICK, Lane.STORE);
        assertThat(log).containsExactly("first cancelled", "second cancelled", "reset", "read");
        runWorkers(Lane.values());
        assertThat(log).hasSize(4);
        assertThat(mailbox.busy()).isFalse();
    }
}
