package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.hoist.Filter;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import dev.hoist.Model;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Failures;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.messages.TickFrame;
import dev.hoist.service.messages.TickMessage;
import dev.hoist.service.store.SessionHead;
import dev.hoist.service.store.StoredTick;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A session as one file: its model, its settings, its last tick and its filter. docs/formats.md has the layout. */
final class SessionExport {
    private static final byte[] MAGIC = "HOISTSES".getBytes(US_ASCII);
    private static final int VERSION = 1;
    private static final int FRAMING_BYTES = MAGIC.length + 3 * Integer.BYTES;
    private static final TickFrame.Bounds ONE_TICK = new TickFrame.Bounds(
            1, damaged("its last tick is malformed"), Integer.MAX_VALUE, damaged("its last tag is too long"));

    private final Fields header;
    private final byte[] filter;

    /** The header as it is written. Reading takes it field by field, so that each fault gets its own message. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    private record Header(
            String source,
            SessionSettings settings,
            long epoch,
            @Nullable String lastTick,
            @JsonRawValue @Nullable String lastPosterior,
            @Nullable Double totalLogLikelihood) {
        static Header of(LiveSession session) {
            SessionHead head = session.head();
            StoredTick last = session.last();
            boolean filterHasTotal =
                    head.totalLogLikelihood() == session.filter().totalLogLikelihood();
            return new Header(
                    session.filter().model().source(),
                    session.settings(),
                    head.epoch(),
                    last == null ? null : asTick(last),
                    last == null ? null : new String(last.posterior(), UTF_8),
                    filterHasTotal ? null : head.totalLogLikelihood());
        }

        private static String asTick(StoredTick tick) {
            String tag = tick.tag().length == 0 ? "" : ",\"tag\":" + new String(tick.tag(), UTF_8);
            return "{\"inputs\":" + new String(tick.inputs(), UTF_8) + tag + "}";
        }
    }

    private SessionExport(Fields header, byte[] filter) {
        this.header = header;
        this.filter = filter;
    }

    static byte[] write(LiveSession session) {
        byte[] header = JsonRecords.bytes(Header.of(session));
        byte[] filter = session.filter().snapshot();
        ByteBuffer out = ByteBuffer.allocate(FRAMING_BYTES + header.length + filter.length);
        out.put(MAGIC).putInt(VERSION).putInt(header.length).put(header).put(filter);
        return out.putInt(checksum(out.array())).array();
    }

    static SessionExport read(byte[] bytes) {
        if (bytes.length < FRAMING_BYTES || !Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new Refusal(
                    Code.BAD_SNAPSHOT, "this is not a Hoist snapshot; with curl, send one with --data-binary");
        }
        ByteBuffer in = ByteBuffer.wrap(bytes).position(MAGIC.length);
        int version = in.getInt();
        if (version > VERSION) {
            throw new Refusal(
                    Code.BAD_SNAPSHOT,
                    "the snapshot has format " + version + ", from a newer Hoist, and this one reads up to format "
                            + VERSION);
        }
        int end = bytes.length - Integer.BYTES;
        int headerBytes = in.getInt();
        if (version < 1 || in.getInt(end) != checksum(bytes) || headerBytes < 0 || headerBytes > end - in.position()) {
            throw damaged("it is cut short, or its checksum does not match");
        }
        int filterStart = in.position() + headerBytes;
        return inHeader(() -> new SessionExport(
                new Fields(
                        Json.parse(Arrays.copyOfRange(bytes, in.position(), filterStart)),
                        "its header",
                        Code.BAD_SNAPSHOT),
                Arrays.copyOfRange(bytes, filterStart, end)));
    }

    SessionSettings settings() {
        return inHeader(() -> SessionSettings.parse(header.object("settings")));
    }

    long epoch() {
        return inHeader(() -> header.whole("epoch", 1, 1L << 53));
    }

    /** The total log likelihood that was answered, where it is not the filter's own. */
    Optional<Double> answeredTotal() {
        if (!header.has("total_log_likelihood")) {
            return Optional.empty();
        }
        double total = inHeader(() -> header.number("total_log_likelihood"));
        if (!Double.isFinite(total)) {
            throw damaged("its total log likelihood is not finite");
        }
        return Optional.of(total);
    }

    Filter restore(Catalog catalog, MemoryBudget memory) {
        Model model = inHeader(() ->
                catalog.modelOf(header.text("source"), header.object("settings").text("entry")));
        return model.restore(filter, memory);
    }

    /** The last tick is parsed and written again, since its bytes go into replies. */
    @Nullable
    StoredTick last() {
        if (!header.has("last_tick")) {
            return null;
        }
        return inHeader(() -> {
            TickFrame frame = TickFrame.parse(header.text("last_tick").getBytes(UTF_8), ONE_TICK);
            if (frame.batch() || frame.ticks().get(0).fault() != null) {
                throw ONE_TICK.longBatch();
            }
            TickMessage tick = frame.ticks().get(0);
            Fields posterior = header.object("last_posterior");
            return new StoredTick(
                    posterior.whole("step", 1, Long.MAX_VALUE),
                    tick.inputsJson(),
                    tick.tag(),
                    Json.bytes(posterior.members()));
        });
    }

    private static <T> T inHeader(Supplier<T> reading) {
        try {
            return reading.get();
        } catch (Refusal | HoistException e) {
            Refusal cause = Failures.explain(e);
            throw cause.code() == Code.LIMIT_EXCEEDED
                    ? cause
                    : new Refusal(Code.BAD_SNAPSHOT, "the snapshot cannot be used: " + cause.getMessage());
        }
    }

    static Refusal damaged(String how) {
        return new Refusal(Code.BAD_SNAPSHOT, "the snapshot is damaged: " + how);
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        return (int) crc.getValue();
    }
}
