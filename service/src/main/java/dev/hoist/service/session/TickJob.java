package dev.hoist.service.session;

import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import java.util.List;

/** Applies the ticks that one frame has for one session. */
final class TickJob implements Mailbox.Job {
    private final Session session;
    private final List<TickCall> calls;
    private int done;

    TickJob(Session session, List<TickCall> calls) {
        this.session = session;
        this.calls = calls;
    }

    @Override
    public boolean run(boolean mayBlock, long deadlineNanos) {
        LiveSession live = session.peek();
        if (live == null || live.stale()) {
            if (!mayBlock) {
                return false;
            }
            try {
                live = session.settled();
            } catch (RuntimeException | VirtualMachineError e) {
                Refusal refusal = Failures.explain(e);
                calls.subList(done, calls.size()).forEach(call -> call.refuse(refusal));
                return true;
            }
        }
        while (live.offer(calls.get(done), mayBlock)) {
            if (++done == calls.size() || live.stale() || System.nanoTime() - deadlineNanos > 0) {
                break;
            }
        }
        live.commits().flush();
        return done == calls.size();
    }
}
