package dev.hoist.service.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a text in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ending. It never waits for more than the
 * line that it returns, so it serves for a pipe.
 */
public final class TextLines {
    static final int MAX_LINE_CHARS = 16 << 20;

    private final Reader in;
    private final boolean eightBit;
    private final Consumer<String> notices;
    private final char[] buffer = new char[8192];
    private final StringBuilder line = new StringBuilder();
    private int position;
    private int end;
    private long number;
    private boolean afterReturn;
    private int emptyLinesOwed;
    private boolean saidCodePage;

    TextLines(InputStream bytes, Consumer<String> notices) throws IOException {
        PushbackInputStream peeking = new PushbackInputStream(bytes, 4);
        Charset charset = charset(peeking);
        this.in = new InputStreamReader(peeking, charset);
        this.eightBit = charset.equals(ISO_8859_1);
        this.notices = notices;
    }

    /** A whole text, such as a model's source, without its byte-order mark. The line endings stay as they are. */
    public static String decode(byte[] bytes) {
        try (PushbackInputStream in = new PushbackInputStream(new ByteArrayInputStream(bytes), 4)) {
            Charset charset = charset(in);
            if (!charset.equals(ISO_8859_1)) {
                return withoutMark(new String(bytes, charset));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return withoutMark(utf8(bytes).orElseGet(() -> windows1252(bytes)));
    }

    /**
     * Detects the encoding from the first bytes. Latin-1 here means UTF-8 or Windows-1252: it keeps each byte as it is,
     * so that the choice can be made once a line has been read.
     */
    private static Charset charset(PushbackInputStream in) throws IOException {
        byte[] head = in.readNBytes(2);
        String start = HexFormat.of().formatHex(head);
        boolean little = start.equals("fffe") || (head.length == 2 && head[0] != 0 && head[1] == 0);
        boolean wide = start.equals("0000");
        if (little) {
            byte[] more = in.readNBytes(2);
            wide = Arrays.equals(more, new byte[2]);
            in.unread(more);
        }
        in.unread(head);
        if (wide) {
            return Charset.forName(little ? "UTF-32LE" : "UTF-32BE");
        }
        return little ? UTF_16LE : start.equals("feff") || start.startsWith("00") ? UTF_16BE : ISO_8859_1;
    }

    /** The next line without its ending, or null at the end. */
    @Nullable
    String next() throws IOException {
        if (afterReturn) {
            finishEnding();
        }
        if (emptyLinesOwed > 0) {
            emptyLinesOwed--;
            number++;
            return "";
        }
        if (peek() < 0) {
            return null;
        }
        number++;
        line.setLength(0);
        int seen = 0;
        for (int c = peek(); c >= 0; c = peek()) {
            position++;
            if (c == '\n' || c == '\r') {
                afterReturn = c == '\r';
                break;
            }
            if (c == 0) {
                throw new Refusal(
                        Code.BAD_INPUT, "line " + number + " is not text; save the file as CSV or JSON Lines");
            }
            if (line.length() == MAX_LINE_CHARS) {
                throw new Refusal(
                        Code.LIMIT_EXCEEDED, "line " + number + " has over " + MAX_LINE_CHARS + " characters");
            }
            seen |= c;
            line.append((char) c);
        }
        return seen < 0x80 ? line.toString() : withoutMark(eightBit ? redecode(line.toString()) : line.toString());
    }

    /** CR CR LF, which text mode on Windows makes of CR LF, is one ending. Other runs of CR are empty lines. */
    private void finishEnding() throws IOException {
        afterReturn = false;
        for (; peek() == '\r'; position++) {
            emptyLinesOwed++;
        }
        if (peek() == '\n') {
            position++;
            emptyLinesOwed = 0;
        }
    }

    /** The number of the line last returned, from 1. */
    long number() {
        return number;
    }

    /** Whether more than a line's ending has arrived. */
    boolean ready() throws IOException {
        return end - position > (afterReturn ? 1 : 0) || in.ready();
    }

    private int peek() throws IOException {
        if (position == end) {
            position = 0;
            end = Math.max(0, in.read(buffer));
        }
        return position < end ? buffer[position] : -1;
    }

    private String redecode(String latin) {
        byte[] bytes = latin.getBytes(ISO_8859_1);
        Optional<String> text = utf8(bytes);
        if (text.isEmpty() && !saidCodePage) {
            saidCodePage = true;
            notices.accept("line " + number + " is not UTF-8, so it is read as Windows-1252");
        }
        return text.orElseGet(() -> windows1252(bytes));
    }

    private static Optional<String> utf8(byte[] bytes) {
        try {
            return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException notUtf8) {
            return Optional.empty();
        }
    }

    private static String windows1252(byte[] bytes) {
        return new String(bytes, Charset.forName("windows-1252"));
    }

    private static String withoutMark(String text) {
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }
}
