package dev.hoist.service.messages;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * One socket message or request body: a tick, or an array of them.
 *
 * @param batch whether the answer is an array
 */
public record TickFrame(boolean batch, List<TickMessage> ticks) {
    /** How much a frame may hold, and what is said past each bound. */
    public record Bounds(long batchTicks, Refusal longBatch, long tagBytes, Refusal longTag) {}

    /** Never throws: text that cannot be read becomes a frame of one faulty tick, which is answered like any other. */
    public static TickFrame parse(byte[] message, Bounds bounds) {
        byte[] text = Json.withoutMark(message);
        try {
            return Json.read(text, in -> read(in, text, bounds));
        } catch (Refusal fault) {
            return unreadable(fault);
        }
    }

    public static TickFrame unreadable(Refusal fault) {
        return new TickFrame(false, List.of(TickMessage.unreadable(fault)));
    }

    private static TickFrame read(JsonParser in, byte[] text, Bounds bounds) throws IOException {
        if (!in.isExpectedStartArrayToken()) {
            return new TickFrame(false, List.of(TickMessage.read(in, text, bounds)));
        }
        List<TickMessage> ticks = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
            if (ticks.size() == bounds.batchTicks()) {
                throw bounds.longBatch();
            }
            ticks.add(TickMessage.read(in, text, bounds));
        }
        return new TickFrame(true, ticks);
    }
}
