package dev.hoist.service.session;

import dev.hoist.service.ticks.PosteriorJson;
import dev.hoist.service.ticks.Refusal;
import dev.hoist.service.ticks.TickMessage;

/** One tick that waits for its answer. */
public final class TickCall {
    private final Exchange exchange;
    private final int index;
    private final TickMessage tick;

    TickCall(Exchange exchange, int index, TickMessage tick) {
        this.exchange = exchange;
        this.index = index;
        this.tick = tick;
    }

    public TickMessage tick() {
        return tick;
    }

    void requireRoom() {
        exchange.allowance().requireRoom();
    }

    /** Counts a posterior against the connection from when it is made, which is before its commit. */
    void hold(byte[] posterior) {
        exchange.hold(posterior.length);
    }

    public void answer(byte[] posterior, boolean replayed) {
        exchange.reply(index, PosteriorJson.addressed(posterior, tick.tag(), tick.session(), replayed));
    }

    public void refuse(Refusal refusal) {
        byte[] message = refusal.toMessage();
        exchange.hold(message.length);
        exchange.noteRefusal(refusal);
        exchange.reply(index, PosteriorJson.addressed(message, tick.tag(), tick.session(), false));
    }
}
