package dev.hoist.service.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** An applied tick and its answer, each part as JSON in UTF-8. The tag is empty if there was none. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed, and on the path of every tick.
public record StoredTick(long step, byte[] inputs, byte[] tag, byte[] posterior) {
    public int size() {
        return inputs.length + tag.length + posterior.length;
    }

    /** Consecutive ticks as one value, so that a commit writes one row for a session however many ticks it has. */
    public static byte[] pack(List<StoredTick> ticks) {
        int size = Integer.BYTES;
        for (StoredTick tick : ticks) {
            size += 3 * Integer.BYTES + tick.size();
        }
        ByteBuffer out = ByteBuffer.allocate(size);
        for (StoredTick tick : ticks) {
            out.putInt(tick.inputs.length).put(tick.inputs);
            out.putInt(tick.tag.length).put(tick.tag);
            out.putInt(tick.posterior.length).put(tick.posterior);
        }
        return out.putInt(checksum(out.array())).array();
    }

    public static List<StoredTick> unpack(long firstStep, long lastStep, byte[] packed) {
        int end = packed.length - Integer.BYTES;
        if (end < 0 || ByteBuffer.wrap(packed).getInt(end) != checksum(packed)) {
            throw damaged(firstStep);
        }
        ByteBuffer in = ByteBuffer.wrap(packed, 0, end);
        List<StoredTick> ticks = new ArrayList<>();
        while (in.hasRemaining()) {
            ticks.add(new StoredTick(firstStep + ticks.size(), part(in), part(in), part(in)));
        }
        if (firstStep + ticks.size() - 1 != lastStep) {
            throw damaged(firstStep);
        }
        return ticks;
    }

    private static DamagedRowException damaged(long firstStep) {
        return new DamagedRowException("its stored ticks from step " + firstStep + " are damaged");
    }

    private static byte[] part(ByteBuffer in) {
        byte[] part = new byte[in.getInt()];
        in.get(part);
        return part;
    }

    private static int checksum(byte[] packed) {
        CRC32C crc = new CRC32C();
        crc.update(packed, 0, packed.length - Integer.BYTES);
        return (int) crc.getValue();
    }
}
