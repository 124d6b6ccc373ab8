package dev.hoist.service.series;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.hoist.Model;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.TickFrame;
import dev.hoist.service.messages.TickMessage;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A body that is an array of ticks, or an object with such an array in {@code ticks} and settings beside it. */
final class JsonSeries implements SeriesTicks {
    private static final String TICKS = "ticks";

    private final byte[] text;
    private final ServiceLimits limits;
    private final Map<String, @Nullable Object> settings = new LinkedHashMap<>();

    /** Reads the settings. As objects, values take many times their text, so each tick's size is checked first. */
    JsonSeries(byte[] body, ServiceLimits limits) {
        this.text = Json.withoutMark(body);
        this.limits = limits;
        if (!Json.read(text, this::survey)) {
            throw new Refusal(
                    Code.BAD_REQUEST, "the request needs ticks, as in {\"ticks\": [{\"inputs\": {...}}, ...]}");
        }
    }

    /** JSON Lines start with a brace too, but their first line is a whole object, and more follows it. */
    static boolean holds(byte[] body, ServiceLimits limits) {
        int mark = body.length - Json.withoutMark(body).length;
        int start = afterSpace(body, mark);
        if (start == body.length || body[start] != '{') {
            return start < body.length && body[start] == '[';
        }
        int end = start;
        while (end < body.length && body[end] != '\n' && body[end] != '\r') {
            end++;
        }
        if (afterSpace(body, end) == body.length || end - start > limits.get(ServiceLimit.MESSAGE_BYTES)) {
            return true;
        }
        try {
            return Json.parseAllowingNaN(Arrays.copyOfRange(body, start, end)) instanceof Map<?, ?> first
                    && first.get(TICKS) instanceof List;
        } catch (Refusal goesOnOverLines) {
            return true;
        }
    }

    private static int afterSpace(byte[] bytes, int from) {
        int at = from;
        while (at < bytes.length && Character.isWhitespace(bytes[at])) {
            at++;
        }
        return at;
    }

    Map<String, @Nullable Object> settings() {
        return settings;
    }

    /** Returns whether there is an array of ticks. */
    private boolean survey(JsonParser in) throws IOException {
        if (in.isExpectedStartArrayToken()) {
            surveyTicks(in);
            return true;
        }
        boolean found = false;
        long room = limits.get(ServiceLimit.MESSAGE_BYTES);
        for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
            if (in.nextToken() == JsonToken.START_ARRAY && name.equals(TICKS)) {
                surveyTicks(in);
                found = true;
                continue;
            }
            int start = (int) in.currentTokenLocation().getByteOffset();
            int length = skip(in, room - name.length(), "the settings are too long");
            room -= name.length() + length;
            Object value = Json.parse(Arrays.copyOfRange(text, start, start + length));
            if (name.equals(TICKS)) {
                throw new Refusal(Code.BAD_REQUEST, "ticks must be an array, but is " + Fields.describe(value));
            }
            settings.put(name, value);
        }
        return found;
    }

    private void surveyTicks(JsonParser in) throws IOException {
        while (in.nextToken() != JsonToken.END_ARRAY) {
            skip(in, limits.get(ServiceLimit.MESSAGE_BYTES), "a tick is too long");
        }
    }

    /** Passes over one value of at most so many bytes, and returns how many it has. */
    private int skip(JsonParser in, long most, String tooLong) throws IOException {
        long start = in.currentTokenLocation().getByteOffset();
        long length;
        int depth = 0;
        do {
            JsonToken token = in.currentToken();
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            in.finishToken();
            length = in.currentLocation().getByteOffset() - start;
            if (length > most) {
                throw limits.exceeded(ServiceLimit.MESSAGE_BYTES, tooLong);
            }
        } while (depth > 0 && in.nextToken() != null);
        return (int) length;
    }

    @Override
    public List<String> forEach(Model model, Visitor visitor) {
        return Json.read(text, in -> {
            if (in.isExpectedStartArrayToken()) {
                visit(in, visitor);
            } else {
                for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
                    in.nextToken();
                    if (name.equals(TICKS)) {
                        visit(in, visitor);
                    } else {
                        in.skipChildren();
                    }
                }
            }
            return List.of();
        });
    }

    private void visit(JsonParser in, Visitor visitor) throws IOException {
        TickFrame.Bounds bounds = limits.frameBounds();
        String session = null;
        for (long step = 1; in.nextToken() != JsonToken.END_ARRAY; step++) {
            TickMessage tick = TickMessage.read(in, text, bounds);
            session = step == 1 ? tick.session() : session;
            Refusal fault = faultOf(tick, step, session);
            if (fault != null) {
                throw fault.at("tick " + step).withNextStep(step);
            }
            visitor.tick(step, 0, tick.inputs(), tick.tag());
        }
    }

    /** Ticks that skip a step, or that are of several sessions, would pass for one series. */
    private static @Nullable Refusal faultOf(TickMessage tick, long step, @Nullable String session) {
        if (tick.fault() != null) {
            return tick.fault();
        }
        if (tick.step() != TickMessage.UNSET && tick.step() != step) {
            return new Refusal(
                    Code.BAD_REQUEST,
                    "its step is " + tick.step() + ", but a series has every step from 1 on, in order");
        }
        return Objects.equals(tick.session(), session)
                ? null
                : new Refusal(Code.BAD_REQUEST, "its session is not that of the first tick, and a series has only one");
    }
}
