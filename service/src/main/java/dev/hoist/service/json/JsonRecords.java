package dev.hoist.service.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.hoist.Summary;
import dev.hoist.service.errors.Code;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Binds records to JSON with databind: a component is a field in snake case, in the order of declaration. Loading
 * databind takes a cold JVM tenths of a second, so {@code hoist run} must never reach this class. Thread-safe.
 */
public final class JsonRecords {
    private static final ObjectMapper MAPPER = builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .addModule(new SimpleModule()
                    .addSerializer(Double.class, new AsPlainValue())
                    .addSerializer(double.class, new AsPlainValue())
                    .addSerializer(Summary.class, new AsPlainValue()))
            .build();

    /** It lets a refusal through as it was thrown. */
    private static final ObjectMapper REQUESTS = builder()
            .disable(DeserializationFeature.WRAP_EXCEPTIONS)
            .addModule(fieldDeserializers())
            .build();

    private static final ClassValue<List<Component>> COMPONENTS = new ClassValue<>() {
        @Override
        protected List<Component> computeValue(Class<?> type) {
            return MAPPER.getSerializationConfig().introspect(MAPPER.constructType(type)).findProperties().stream()
                    .map(Component::of)
                    .toList();
        }
    };

    /** The fallback holds the field's default. It is null if the field has none. */
    private record Component(
            String name, boolean required, @Nullable Fields fallback) {
        static Component of(BeanPropertyDefinition property) {
            String name = property.getName();
            String json = property.getMetadata().getDefaultValue();
            Fields fallback = json == null
                    ? null
                    : new Fields(Json.object(name, Json.parse(json.getBytes(UTF_8))), "a default", Code.INTERNAL);
            return new Component(name, property.isRequired(), fallback);
        }
    }

    /** Gives numbers and summaries the form that they have in a posterior. */
    private static final class AsPlainValue extends JsonSerializer<Object> {
        @Override
        public void serialize(Object value, JsonGenerator out, SerializerProvider provider) throws IOException {
            Json.write(out, value);
        }
    }

    private JsonRecords() {}

    private static JsonMapper.Builder builder() {
        return JsonMapper.builder(Json.newFactory()).propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    }

    @SuppressWarnings("unchecked") // Each deserializer gives values of the type that it is made for.
    private static SimpleModule fieldDeserializers() {
        SimpleModule module = new SimpleModule();
        for (Class<?> type : FieldDeserializer.types()) {
            module.addDeserializer((Class<Object>) type, new FieldDeserializer(type, "", null));
        }
        return module;
    }

    public static byte[] bytes(Object record) {
        try {
            return MAPPER.writeValueAsBytes(record);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String text(Object record) {
        return new String(bytes(record), UTF_8);
    }

    /** Reads what another Hoist wrote with {@link #bytes}. A later release may add fields, so those are skipped. */
    public static <T extends Record> T parse(byte[] json, Class<T> type) {
        try {
            return MAPPER.readValue(json, type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The names of the record's fields, in their order. */
    public static List<String> names(Class<? extends Record> type) {
        return COMPONENTS.get(type).stream().map(Component::name).toList();
    }

    /**
     * Reads a user's request, and refuses a fault in the words of {@link Fields}. A field that is null or absent gets
     * its {@code JsonProperty.defaultValue}, which is JSON, unless it is required; with neither it is null. Unknown fields are skipped.
     *
     * @param checkedFirst the order in which fields are checked, which decides the one fault that is reported; the
     *     others follow in the record's order
     */
    public static <T extends Record> T read(Fields fields, Class<T> type, List<String> checkedFirst) {
        List<Component> components = new ArrayList<>(COMPONENTS.get(type));
        components.sort(Comparator.comparingInt(component -> checkedFirst.contains(component.name())
                ? checkedFirst.indexOf(component.name())
                : checkedFirst.size()));
        try (TokenBuffer tokens = new TokenBuffer(REQUESTS, false)) {
            tokens.writeStartObject();
            for (Component component : components) {
                Fields source = component.required() || fields.has(component.name()) ? fields : component.fallback();
                if (source != null) {
                    tokens.writeFieldName(component.name());
                    tokens.writeEmbeddedObject(source);
                }
            }
            tokens.writeEndObject();
            return REQUESTS.readValue(tokens.asParser(), type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
