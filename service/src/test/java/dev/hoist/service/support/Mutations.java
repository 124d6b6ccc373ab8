package dev.hoist.service.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** Damages valid input in the ways that files and messages get damaged. */
public final class Mutations {
    private static final byte[] MARKS = "\"',;:()[]{}\\\n\r\t .-+*e09=|<>_\0".getBytes(US_ASCII);

    private Mutations() {}

    public static byte[] of(byte[] valid, Random random) {
        byte[] bytes = valid;
        for (int edits = 1 + random.nextInt(3); edits > 0 && bytes.length > 0; edits--) {
            int at = random.nextInt(bytes.length);
            int length = Math.min(1 + random.nextInt(12), bytes.length - at);
            int from = random.nextInt(bytes.length - length + 1);
            bytes = switch (random.nextInt(7)) {
                case 0 -> splice(bytes, at, 1, new byte[] {(byte) random.nextInt(256)});
                case 1 -> splice(bytes, at, 1, new byte[] {(byte) (bytes[at] ^ (1 << random.nextInt(8)))});
                case 2 -> splice(bytes, at, random.nextInt(2), new byte[] {MARKS[random.nextInt(MARKS.length)]});
                case 3 -> splice(bytes, at, length, new byte[0]);
                case 4 -> splice(bytes, at, 0, Arrays.copyOfRange(bytes, from, from + length));
                case 5 ->
                    splice(
                            bytes,
                            at,
                            0,
                            new String(bytes, at, 1, ISO_8859_1)
                                    .repeat(random.nextInt(3000))
                                    .getBytes(ISO_8859_1));
                default -> Arrays.copyOf(bytes, at);
            };
        }
        return bytes;
    }

    private static byte[] splice(byte[] bytes, int at, int removed, byte[] added) {
        return ByteBuffer.allocate(bytes.length - removed + added.length)
                .put(bytes, 0, at)
                .put(added)
                .put(bytes, at + removed, bytes.length - at - removed)
                .array();
    }
}
