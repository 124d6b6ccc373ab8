package dev.hoist.service.messages;

import com.fasterxml.jackson.core.JsonParser;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One tick as a client sent it. It is read without the model, and does not change once read. */
public final class TickMessage {
    /** The value of {@link #step} or {@link #epoch} when the client gave none. */
    public static final long UNSET = 0;

    private static final byte[] NO_JSON = {};

    private Map<String, @Nullable Object> inputs = Map.of();
    private byte[] inputsJson = NO_JSON;
    private byte[] tag = NO_JSON;
    private @Nullable String session;
    private long step;
    private long epoch;
    private @Nullable Refusal fault;

    private TickMessage() {}

    /** Stands for a message that could not be read at all. */
    static TickMessage unreadable(Refusal fault) {
        TickMessage tick = new TickMessage();
        tick.fault = fault;
        return tick;
    }

    /** A tick that another node has read, from the parts that it found. */
    public static TickMessage of(
            byte[] inputsJson, byte[] tag, @Nullable String session, long step, long epoch, @Nullable Refusal fault) {
        TickMessage tick = new TickMessage();
        if (fault == null) {
            tick.inputs = Json.read(inputsJson, Json::members);
        }
        tick.inputsJson = inputsJson;
        tick.tag = tag;
        tick.session = session;
        tick.step = step;
        tick.epoch = epoch;
        tick.fault = fault;
        return tick;
    }

    /** Reads to the tick's end even after a fault, so that its tag is echoed and the next tick is still found. */
    public static TickMessage read(JsonParser in, byte[] text, TickFrame.Bounds bounds) throws IOException {
        if (!in.isExpectedStartObjectToken()) {
            return unreadable(new Refusal(
                    Code.BAD_REQUEST,
                    "a tick must be an object such as {\"inputs\": {...}}, but is " + Fields.describe(Json.value(in))));
        }
        TickMessage tick = new TickMessage();
        for (String field = in.nextFieldName(); field != null; field = in.nextFieldName()) {
            in.nextToken();
            switch (field) {
                case "inputs" -> tick.readInputs(in, text);
                case "step" -> tick.step = tick.count(field, Json.value(in));
                case "epoch" -> tick.epoch = tick.count(field, Json.value(in));
                case "tag" -> tick.setTag(Json.verbatim(in), bounds);
                case "session" -> tick.setSession(Json.value(in));
                default -> {
                    in.skipChildren();
                    tick.refuse(Refusal.quote(field) + " is not a field of a tick, which has inputs, step, epoch, tag"
                            + " and session; readings go inside inputs");
                }
            }
        }
        if (tick.inputsJson.length == 0) {
            tick.refuse("a tick needs inputs; one with no readings is {\"inputs\": {}}");
        }
        return tick;
    }

    private void readInputs(JsonParser in, byte[] text) throws IOException {
        if (!in.isExpectedStartObjectToken()) {
            refuse("inputs must be an object of names and values, but is " + Fields.describe(Json.value(in)));
            return;
        }
        int start = (int) in.currentLocation().getByteOffset() - 1;
        inputs = Json.members(in);
        inputsJson = Arrays.copyOfRange(text, start, (int) in.currentLocation().getByteOffset());
    }

    private long count(String field, @Nullable Object value) {
        Long whole = Fields.asWhole(value);
        if (whole != null && whole >= 1) {
            return whole;
        }
        if (value != null) {
            refuse(field + " must be a whole number of at least 1, but is " + Fields.describe(value));
        }
        return UNSET;
    }

    private void setTag(byte[] json, TickFrame.Bounds bounds) {
        if (json.length <= bounds.tagBytes()) {
            tag = json;
        } else {
            fault = bounds.longTag();
        }
    }

    private void setSession(@Nullable Object value) {
        if (value instanceof String id) {
            session = id;
        } else if (value != null) {
            refuse("session must be a string, but is " + Fields.describe(value));
        }
    }

    private void refuse(String message) {
        if (fault == null) {
            fault = new Refusal(Code.BAD_REQUEST, message);
        }
    }

    public Map<String, @Nullable Object> inputs() {
        return inputs;
    }

    /** The inputs as they were written. */
    public byte[] inputsJson() {
        return inputsJson;
    }

    /** The tag as JSON; empty if there is none. */
    public byte[] tag() {
        return tag;
    }

    public @Nullable String session() {
        return session;
    }

    public long step() {
        return step;
    }

    public long epoch() {
        return epoch;
    }

    /** Why this is not a well-formed tick, if it is not. */
    public @Nullable Refusal fault() {
        return fault;
    }

    /** Whether these are the same readings, whatever their order and spelling: 1, 1.0 and true are one value. */
    public boolean hasInputs(byte[] json) {
        return Arrays.equals(json, inputsJson) || Objects.equals(canonical(Json.parse(json)), canonical(inputs));
    }

    private static @Nullable Object canonical(@Nullable Object value) {
        if (value instanceof Map<?, ?> members) {
            Map<Object, @Nullable Object> present = new HashMap<>();
            members.forEach((name, member) -> {
                if (member != null) {
                    present.put(name, canonical(member));
                }
            });
            return present;
        }
        if (value instanceof List<?> items) {
            List<@Nullable Object> each = new ArrayList<>();
            items.forEach(item -> each.add(canonical(item)));
            return each;
        }
        if (value instanceof Boolean flag) {
            return flag ? 1.0 : 0.0;
        }
        // Adding zero turns -0.0 into 0.0.
        return value instanceof Number number ? (Object) (number.doubleValue() + 0.0) : value;
    }
}
