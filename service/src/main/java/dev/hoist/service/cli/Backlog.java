package dev.hoist.service.cli;

import dev.hoist.Model;
import dev.hoist.Tick;
import dev.hoist.service.json.Json;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A queue of plain values for a second pass over a file, which may be a pipe. As JSON they take a tenth of the memory. */
final class Backlog {
    private static final int CHUNK_BYTES = 1 << 16;

    private final Deque<ByteBuffer> chunks = new ArrayDeque<>();
    private ByteBuffer reading = ByteBuffer.allocate(0);

    private long bytes;

    void add(@Nullable Object value) {
        byte[] json = Json.bytes(value);
        int size = Integer.BYTES + json.length;
        if (chunks.isEmpty() || chunks.getLast().remaining() < size) {
            chunks.add(ByteBuffer.allocate(Math.max(CHUNK_BYTES, size)));
        }
        chunks.getLast().putInt(json.length).put(json);
        bytes += size;
    }

    /** How much has been added in all. */
    long bytes() {
        return bytes;
    }

    /** Removes the oldest value, which must be a tick's inputs by name. */
    Tick takeTick(Model model) {
        Tick tick = model.newTick();
        ((Map<?, ?>) Objects.requireNonNull(take())).forEach((name, value) -> tick.set((String) name, value));
        return tick;
    }

    /** Removes the oldest value. There must be one. */
    @Nullable
    Object take() {
        if (!reading.hasRemaining()) {
            reading = chunks.removeFirst().flip();
        }
        byte[] json = new byte[reading.getInt()];
        reading.get(json);
        return Json.parse(json);
    }
}
