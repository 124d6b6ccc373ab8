package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Holds real replies against api-spec/. Here the schemas are closed, so that an undocumented field fails too. */
final class Specs {
    static final JsonNode OPEN_API = load("openapi.yaml");
    static final JsonNode ASYNC_API = load("asyncapi.yaml");

    private static final Set<String> EXTENDED =
            Set.of("Signature", "Settings", "SessionSummary", "Fault", "Fit", "SmoothedTotals", "Assessment");
    private static final Map<String, JsonSchema> COMPILED = new ConcurrentHashMap<>();

    private Specs() {}

    private static JsonNode load(String name) {
        try {
            return new YAMLMapper().readTree(Path.of("../api-spec", name).toFile());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void checkResponse(String method, String path, int status, String type, String body) {
        JsonNode responses = OPEN_API.get("paths").properties().stream()
                .filter(route -> path.matches(route.getKey().replaceAll("\\{\\w+}", "[^/]+")))
                .map(route ->
                        route.getValue().path(method.toLowerCase(Locale.ROOT)).path("responses"))
                .findFirst()
                .orElse(OPEN_API.path("no such route"));
        JsonNode response = status >= 400
                ? OPEN_API.at("/components/responses/Problem")
                : follow(OPEN_API, responses.path(String.valueOf(status)));
        assertThat(response.isMissingNode())
                .as("%s %s gives the undocumented status %d", method, path, status)
                .isFalse();
        if (status != 204) {
            JsonNode content = response.path("content").path(type.replaceFirst(";.*", ""));
            assertThat(content.isMissingNode())
                    .as("%s %s gives the undocumented type %s", method, path, type)
                    .isFalse();
            if (content.has("schema")) {
                for (String value :
                        type.equals("application/x-ndjson") ? body.lines().toList() : List.of(body)) {
                    assertThat(faults(content.get("schema"), value)).as(value).isEmpty();
                }
            }
        }
    }

    /** The message must be one of those that the server may send on the channel with this address. */
    static void checkMessage(String path, String message) {
        ObjectNode any = Examples.JSON.createObjectNode();
        for (JsonNode operation : ASYNC_API.get("operations")) {
            String address =
                    follow(ASYNC_API, operation.get("channel")).get("address").asText();
            if (path.matches(address.replace("{id}", "[^/]+"))) {
                JsonNode sent = operation.has("reply") ? operation.get("reply") : operation;
                for (JsonNode kind : sent.get("messages")) {
                    String payload = follow(ASYNC_API, kind).at("/payload/$ref").asText();
                    any.withArray("anyOf").addObject().put("$ref", payload.replace("openapi.yaml", ""));
                }
            }
        }
        assertThat(any.has("anyOf")).as("%s is documented", path).isTrue();
        assertThat(faults(any, message)).as(message).isEmpty();
    }

    static Set<?> faults(JsonNode schema, String json) {
        return COMPILED.computeIfAbsent(schema.toString(), key -> compile(schema))
                .validate(Examples.parse(json));
    }

    private static JsonSchema compile(JsonNode schema) {
        ObjectNode whole = (ObjectNode) Examples.parse(schema.toString().replace("#/components/schemas/", "#/$defs/"));
        whole.set(
                "$defs",
                Examples.parse(
                        OPEN_API.at("/components/schemas").toString().replace("#/components/schemas/", "#/$defs/")));
        close("", whole);
        return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(whole);
    }

    private static void close(String name, JsonNode node) {
        node.properties().forEach(field -> close(field.getKey(), field.getValue()));
        if (node.isArray()) {
            node.forEach(item -> close("", item));
        } else if (node.has("properties") && !EXTENDED.contains(name)) {
            ((ObjectNode) node).put("unevaluatedProperties", false);
        }
    }

    static JsonNode follow(JsonNode document, JsonNode node) {
        return node.has("$ref")
                ? follow(document, document.at(node.get("$ref").asText().substring(1)))
                : node;
    }
}
