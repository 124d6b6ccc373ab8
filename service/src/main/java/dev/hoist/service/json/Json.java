package dev.hoist.service.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import dev.hoist.Summary;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Strict JSON in UTF-8, to and from the plain values of the engine's API: maps, lists, {@code Long}, {@code Double},
 * {@code Boolean}, {@code String} and null. It uses only the streaming parser and writer, which ticks and posteriors
 * need for their speed. Records go through {@link JsonRecords}.
 */
public final class Json {
    private static final int MAX_DEPTH = 250;
    private static final JsonFactory FACTORY = newFactory();

    /** Reads one value from a parser that stands on its first token. */
    public interface Reading<T> {
        T read(JsonParser in) throws IOException;
    }

    public interface Writing {
        void write(JsonGenerator out) throws IOException;
    }

    private Json() {}

    static JsonFactory newFactory() {
        return JsonFactory.builder()
                .disable(JsonFactory.Feature.CHARSET_DETECTION)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(MAX_DEPTH)
                        .build())
                .build();
    }

    /** The one value in the text, or a refusal with {@code bad_json}. */
    public static @Nullable Object parse(byte[] text) {
        return read(withoutMark(text), in -> Optional.ofNullable(value(in))).orElse(null);
    }

    /** The same, but it takes the bare {@code NaN} that Python writes into files. */
    @SuppressWarnings("deprecation") // Jackson has no other way to set a format's feature on one parser.
    public static @Nullable Object parseAllowingNaN(byte[] text) {
        try (JsonParser in = FACTORY.createParser(text)) {
            in.enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature());
            return whole(in, lenient -> Optional.ofNullable(value(lenient))).orElse(null);
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    public static <T> T read(byte[] text, Reading<T> reading) {
        try (JsonParser in = FACTORY.createParser(text)) {
            return whole(in, reading);
        } catch (IOException e) {
            throw malformed(e);
        }
    }

    public static byte[] withoutMark(byte[] text) {
        boolean marked = text.length >= 3 && text[0] == (byte) 0xEF && text[1] == (byte) 0xBB && text[2] == (byte) 0xBF;
        return marked ? Arrays.copyOfRange(text, 3, text.length) : text;
    }

    private static <T> T whole(JsonParser in, Reading<T> reading) throws IOException {
        if (in.nextToken() == null) {
            throw new Refusal(Code.BAD_JSON, "JSON was expected, but there is nothing");
        }
        T value = reading.read(in);
        if (in.nextToken() != null) {
            throw new Refusal(Code.BAD_JSON, "more follows the JSON value; several ticks go into one array");
        }
        return value;
    }

    private static Refusal malformed(IOException cause) {
        String reason = String.valueOf(cause.getMessage());
        String place = "";
        if (cause instanceof JsonProcessingException json) {
            // The rest of Jackson's text speaks of its own settings.
            reason = json.getOriginalMessage()
                    .replaceAll(
                            "(?s)(: enable `| \\(for \\w+ starting at| \\(start marker| \\(not recognized as).*", "")
                    .replaceAll(", from `[^`]*`", "");
            JsonLocation location = json.getLocation();
            place = location == null || location.getByteOffset() < 0 ? "" : " near byte " + location.getByteOffset();
        }
        return new Refusal(Code.BAD_JSON, "the JSON is malformed" + place + ": " + reason);
    }

    public static @Nullable Object value(JsonParser in) throws IOException {
        return switch (in.currentToken()) {
            case START_OBJECT -> members(in);
            case START_ARRAY -> {
                List<@Nullable Object> items = new ArrayList<>();
                while (in.nextToken() != JsonToken.END_ARRAY) {
                    items.add(value(in));
                }
                yield items;
            }
            case VALUE_NUMBER_INT -> {
                if (in.getNumberType() == JsonParser.NumberType.BIG_INTEGER) {
                    yield in.getDoubleValue();
                }
                yield in.getLongValue();
            }
            case VALUE_NUMBER_FLOAT -> in.getDoubleValue();
            case VALUE_TRUE -> true;
            case VALUE_FALSE -> false;
            case VALUE_STRING -> in.getText();
            default -> null;
        };
    }

    public static Map<String, @Nullable Object> members(JsonParser in) throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            in.nextToken();
            members.put(name, value(in));
        }
        return members;
    }

    /** The value at the parser, written again with every number spelt as it came. */
    public static byte[] verbatim(JsonParser in) throws IOException {
        ByteArrayBuilder bytes = new ByteArrayBuilder(64);
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            int depth = 0;
            do {
                JsonToken token = in.currentToken();
                depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
                if (token.isNumeric()) {
                    out.writeNumber(in.getText());
                } else {
                    out.copyCurrentEvent(in);
                }
            } while (depth > 0 && in.nextToken() != null);
        }
        return bytes.toByteArray();
    }

    /** An object from names and values in turn. It keeps their order, and more can be put into it. */
    public static Map<String, @Nullable Object> object(@Nullable Object... namesAndValues) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            members.put(String.valueOf(namesAndValues[i]), namesAndValues[i + 1]);
        }
        return members;
    }

    public static byte[] bytes(@Nullable Object value) {
        return written(out -> write(out, value));
    }

    public static String text(@Nullable Object value) {
        return new String(bytes(value), UTF_8);
    }

    public static byte[] written(Writing writing) {
        ByteArrayBuilder bytes = new ByteArrayBuilder(256);
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            writing.write(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    public static void write(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value == null) {
            out.writeNull();
        } else if (value instanceof Summary summary) {
            SummaryJson.write(out, summary);
        } else if (value instanceof Map<?, ?> members) {
            out.writeStartObject();
            for (Map.Entry<?, ?> member : members.entrySet()) {
                out.writeFieldName(String.valueOf(member.getKey()));
                write(out, member.getValue());
            }
            out.writeEndObject();
        } else if (value instanceof Collection<?> items) {
            out.writeStartArray();
            for (Object item : items) {
                write(out, item);
            }
            out.writeEndArray();
        } else if (value instanceof Long || value instanceof Integer) {
            out.writeNumber(((Number) value).longValue());
        } else if (value instanceof Number number) {
            write(out, number.doubleValue());
        } else if (value instanceof Boolean flag) {
            out.writeBoolean(flag);
        } else {
            out.writeString((String) value);
        }
    }

    public static void writeField(JsonGenerator out, String name, double value) throws IOException {
        out.writeFieldName(name);
        write(out, value);
    }

    public static void writeField(JsonGenerator out, String name, Object value) throws IOException {
        out.writeFieldName(name);
        write(out, value);
    }

    /** JSON has neither NaN nor an infinity, so both become null. */
    static void write(JsonGenerator out, double number) throws IOException {
        if (Double.isFinite(number)) {
            out.writeNumber(number);
        } else {
            out.writeNull();
        }
    }
}
