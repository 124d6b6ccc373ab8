package dev.hoist.service.session;

import java.util.List;

/** Where ticks go to be applied. A cluster would put the way to a session's owner here. */
public interface TickSink {
    /** Never blocks. Each call is answered once, on any thread, and the calls of one caller are applied in order. */
    void submit(String session, List<TickCall> calls);
}
