package dev.hoist.service.session;

import java.util.List;

/** Where ticks go to be applied. */
public interface TickSink {
    /** Never blocks. Each call is answered once, on any thread, and the calls of one caller are applied in order. */
    void submit(String session, List<TickCall> calls);
}
