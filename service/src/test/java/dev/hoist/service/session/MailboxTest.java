package dev.hoist.service.session;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class MailboxTest {
    private final Queue<Runnable> worker = new ArrayDeque<>();
    private final List<String> log = new ArrayList<>();
    private final Mailbox mailbox = new Mailbox(worker::add) {
        @Override
        boolean retire() {
            return false;
        }
    };

    private Mailbox.Job quick(String name) {
        return (mayBlock, deadline) -> log.add(name);
    }

    private void runWorker() {
        while (!worker.isEmpty()) {
            worker.remove().run();
        }
    }

    @Test
    void aQuickJobRunsOnItsCallersThread() {
        mailbox.post(quick("a"));
        assertThat(log).containsExactly("a");
        assertThat(worker).isEmpty();
    }

    @Test
    void aSlowJobGoesToAWorkerAndIsNotOvertaken() {
        mailbox.post((mayBlock, deadline) -> mayBlock && log.add("slow"));
        mailbox.post(quick("after"));
        assertThat(log).isEmpty();
        runWorker();
        assertThat(log).containsExactly("slow", "after");
    }

    @Test
    void quickJobsLeaveTheCallersThreadOnceItsSliceIsSpent() {
        mailbox.post((mayBlock, deadline) -> {
            mailbox.post(quick("next"));
            Eventually.holds("the slice is spent", () -> System.nanoTime() - deadline > 0);
            return true;
        });
        assertThat(log).isEmpty();
        runWorker();
        assertThat(log).containsExactly("next");
    }
}
