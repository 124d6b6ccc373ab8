package dev.hoist.service.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.ErrorJson;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.store.SessionHead;
import io.vertx.core.buffer.Buffer;
import java.util.Arrays;

/** One message between nodes: its length, its kind, the number of the call that it belongs to, and its fields. */
final class Packet {
    /** No call has this number, so a node of a release that cannot cancel work ignores it. */
    static final long ALL_WORK = 0;

    private static final Kind[] KINDS = Kind.values();

    private final Buffer bytes;
    private int position = 1 + Long.BYTES;

    enum Kind {
        // From the node that took a request, to the session's owner.
        TICKS,
        PERFORM,
        TRANSIENTS,
        WATCH,
        /** Ends a watch. With {@link #ALL_WORK} for its call, it cancels the sender's ticks, forecasts and loads. */
        WITHDRAW,
        // From the owner. Each call gets one ANSWER or one REFUSAL, and a watch also gets the other three.
        ANSWER,
        REFUSAL,
        POSTERIOR,
        DELETED,
        BEHIND;

        boolean isRequest() {
            return compareTo(ANSWER) < 0;
        }
    }

    /** Reads a packet without its length prefix. Fields must be read in the order in which they were written. */
    Packet(Buffer bytes) {
        this.bytes = bytes;
    }

    Kind kind() {
        return KINDS[bytes.getByte(0)];
    }

    long call() {
        return bytes.getLong(1);
    }

    int size() {
        return bytes.length();
    }

    boolean hasMore() {
        return position < bytes.length();
    }

    boolean flag() {
        return bytes.getByte(position++) != 0;
    }

    long number() {
        position += Long.BYTES;
        return bytes.getLong(position - Long.BYTES);
    }

    byte[] bytes() {
        int start = position + Integer.BYTES;
        position = start + bytes.getInt(position);
        return bytes.getBytes(start, position);
    }

    String text() {
        return new String(bytes(), UTF_8);
    }

    Refusal refusal() {
        return ErrorJson.fromMessage((int) number(), bytes());
    }

    TickMessage tick() {
        return TickMessage.of(bytes(), bytes(), flag() ? text() : null, number(), number(), flag() ? refusal() : null);
    }

    SessionHead head() {
        return new SessionHead(
                text(), number(), text(), number(), number(), Double.longBitsToDouble(number()), number());
    }

    /** Writes a packet. */
    static final class Writer {
        private final Buffer out = Buffer.buffer(256);

        Writer(Kind kind, long call) {
            out.appendInt(0).appendByte((byte) Arrays.binarySearch(KINDS, kind)).appendLong(call);
        }

        Writer flag(boolean flag) {
            out.appendByte((byte) (flag ? 1 : 0));
            return this;
        }

        Writer number(long number) {
            out.appendLong(number);
            return this;
        }

        Writer bytes(byte[] bytes) {
            out.appendInt(bytes.length).appendBytes(bytes);
            return this;
        }

        Writer text(String text) {
            return bytes(text.getBytes(UTF_8));
        }

        Writer refusal(Refusal refusal) {
            return number(refusal.status()).bytes(ErrorJson.toMessage(refusal));
        }

        Writer tick(TickMessage tick) {
            String session = tick.session();
            Refusal fault = tick.fault();
            bytes(tick.inputsJson()).bytes(tick.tag()).flag(session != null);
            if (session != null) {
                text(session);
            }
            number(tick.step()).number(tick.epoch()).flag(fault != null);
            return fault == null ? this : refusal(fault);
        }

        Writer head(SessionHead head) {
            return text(head.id())
                    .number(head.key())
                    .text(head.settings())
                    .number(head.epoch())
                    .number(head.step())
                    .number(Double.doubleToRawLongBits(head.totalLogLikelihood()))
                    .number(head.expiresMillis());
        }

        Buffer done() {
            return out.setInt(0, out.length() - Integer.BYTES);
        }
    }
}
