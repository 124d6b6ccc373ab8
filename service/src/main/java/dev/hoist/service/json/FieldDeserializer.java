package dev.hoist.service.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.ContextualDeserializer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads one component of a request's record from {@link Fields}, which {@link JsonRecords#read} puts where the value
 * would stand. Databind's own readers would coerce values, and would word their errors in terms of Java's classes.
 */
final class FieldDeserializer extends JsonDeserializer<Object> implements ContextualDeserializer {
    private final Class<?> type;
    private final String name;
    private final @Nullable Range range;

    FieldDeserializer(Class<?> type, String name, @Nullable Range range) {
        this.type = type;
        this.name = name;
        this.range = range;
    }

    @Override
    public JsonDeserializer<?> createContextual(DeserializationContext context, BeanProperty property) {
        return new FieldDeserializer(type, property.getName(), property.getAnnotation(Range.class));
    }

    @Override
    public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
        Fields fields = (Fields) in.getEmbeddedObject();
        if (type == String.class) {
            return fields.text(name);
        } else if (type == Boolean.class || type == boolean.class) {
            return fields.flag(name);
        } else if (type == Double.class || type == double.class) {
            return fields.number(name);
        } else if (type == List.class) {
            return fields.numbers(name);
        } else if (type == Map.class) {
            return fields.object(name).members();
        }
        return range == null
                ? fields.whole(name, Long.MIN_VALUE, Long.MAX_VALUE)
                : fields.whole(name, range.least(), range.most());
    }

    /** The types that a component may have. A list holds numbers, and a map the plain values of {@link Json}. */
    static List<Class<?>> types() {
        return List.of(
                String.class,
                Boolean.class,
                boolean.class,
                Double.class,
                double.class,
                Long.class,
                long.class,
                List.class,
                Map.class);
    }
}
