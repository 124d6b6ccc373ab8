package dev.hoist.service.messages;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import org.jspecify.annotations.Nullable;

/**
 * A model's name and source, with its description.
 *
 * @param origin bundled, folder or uploaded; null for the copy that a session keeps
 */
public record NamedModel(
        String name,
        String source,
        @JsonUnwrapped ModelDescription description,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String origin) {
    public static NamedModel of(String name, Model model, FilterOptions options, @Nullable String origin) {
        return new NamedModel(name, model.source(), ModelDescription.of(model, options), origin);
    }
}
