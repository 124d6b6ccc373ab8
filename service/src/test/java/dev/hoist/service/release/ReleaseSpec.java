package dev.hoist.service.release;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A release's API files, for its tests to hold today's replies against. They allow later releases to add fields, but the
 * tests refuse any that is undocumented. So the fields that today's files add are put in, and all else is the release's.
 */
final class ReleaseSpec {
    private static final YAMLMapper YAML = new YAMLMapper();

    private ReleaseSpec() {}

    static void write(Release release, Path folder) throws IOException {
        Files.createDirectories(folder);
        for (String name : List.of("openapi.yaml", "asyncapi.yaml")) {
            JsonNode released = YAML.readTree(
                    release.folder().resolve("api-spec").resolve(name).toFile());
            allowNewFields(released, YAML.readTree(Path.of("../api-spec", name).toFile()));
            YAML.writeValue(folder.resolve(name).toFile(), released);
        }
    }

    private static void allowNewFields(JsonNode released, JsonNode today) {
        for (int i = 0; released.isArray() && i < released.size(); i++) {
            allowNewFields(released.get(i), today.path(i));
        }
        released.properties().forEach(member -> allowNewFields(member.getValue(), today.path(member.getKey())));
        if (released.path("properties") instanceof ObjectNode fields) {
            for (Map.Entry<String, JsonNode> field : today.path("properties").properties()) {
                fields.putIfAbsent(field.getKey(), fields.objectNode());
            }
        }
    }
}
