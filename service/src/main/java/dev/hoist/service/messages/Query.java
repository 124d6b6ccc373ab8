package dev.hoist.service.messages;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A URL's parameters. An unknown one is refused, so that a misspelt one is not taken for an absent one. */
public record Query(List<Map.Entry<String, String>> parameters, List<String> known) {
    public Query {
        for (Map.Entry<String, String> parameter : parameters) {
            if (!known.contains(parameter.getKey())) {
                throw new Refusal(
                        Code.BAD_REQUEST,
                        Refusal.quote(parameter.getKey()) + " is not a parameter; the parameters are "
                                + String.join(", ", known));
            }
        }
    }

    public List<String> all(String name) {
        return parameters.stream()
                .filter(parameter -> parameter.getKey().equals(name))
                .map(Map.Entry::getValue)
                .toList();
    }

    public @Nullable String one(String name) {
        List<String> values = all(name);
        if (values.size() > 1) {
            throw new Refusal(Code.BAD_REQUEST, name + " is given more than once");
        }
        return values.isEmpty() ? null : values.get(0);
    }
}
