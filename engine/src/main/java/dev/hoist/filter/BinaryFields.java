package dev.hoist.filter;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The big-endian pieces of a snapshot. A reader checks each count against the bytes left before it allocates. */
public final class BinaryFields {
    private BinaryFields() {}

    public static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public static String readText(ByteBuffer in) {
        byte[] bytes = new byte[readCount(in, 1)];
        in.get(bytes);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    public static void writeTexts(DataOutputStream out, List<String> texts) throws IOException {
        out.writeInt(texts.size());
        for (String text : texts) {
            writeText(out, text);
        }
    }

    public static List<String> readTexts(ByteBuffer in) {
        List<String> texts = new ArrayList<>();
        for (int i = readCount(in, Integer.BYTES); i > 0; i--) {
            texts.add(readText(in));
        }
        return texts;
    }

    public static void writeNumbers(DataOutputStream out, List<Double> numbers) throws IOException {
        out.writeInt(numbers.size());
        for (double number : numbers) {
            out.writeDouble(number);
        }
    }

    public static List<Double> readNumbers(ByteBuffer in) {
        List<Double> numbers = new ArrayList<>();
        for (int i = readCount(in, Double.BYTES); i > 0; i--) {
            numbers.add(readFinite(in));
        }
        return numbers;
    }

    public static double readFinite(ByteBuffer in) {
        double number = in.getDouble();
        require(Double.isFinite(number), "a number is not finite");
        return number;
    }

    /** The count of some items that take at least {@code bytesEach}. */
    public static int readCount(ByteBuffer in, int bytesEach) {
        int count = in.getInt();
        require(count >= 0 && count <= in.remaining() / bytesEach, "a count is larger than what follows it");
        return count;
    }

    public static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
