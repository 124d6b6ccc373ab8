package dev.hoist.service.series;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.json.Json;
import dev.hoist.service.support.Examples;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SeriesReplyTest {
    private static final int STEPS = 10_000;

    private final List<String> parts = new ArrayList<>();

    private SeriesClient client(boolean lines, boolean reads) {
        return new SeriesClient() {
            @Override
            public boolean wantsLines() {
                return lines;
            }

            @Override
            public boolean gone() {
                return false;
            }

            @Override
            public CompletableFuture<?> write(byte[] part) {
                parts.add(new String(part, UTF_8));
                return reads ? CompletableFuture.completedFuture(true) : new CompletableFuture<>();
            }
        };
    }

    private static void addSteps(SeriesReply reply) {
        IntStream.range(0, STEPS).forEach(step -> reply.posterior(Json.bytes(Json.object("step", step))));
    }

    @Test
    void thePartsMakeOneValue() {
        SeriesReply reply = new SeriesReply(client(false, true), () -> {});
        reply.progress("filtering", 0);
        addSteps(reply);
        assertThat(parts).hasSizeGreaterThan(2);
        parts.add(new String(reply.finish("smoothed", Json.object("steps", STEPS)), UTF_8));
        JsonNode whole = Examples.parse(String.join("", parts));
        assertThat(whole.findValues("step").stream().map(JsonNode::asInt))
                .isEqualTo(IntStream.range(0, STEPS).boxed().toList());
        assertThat(whole.get("steps").asInt()).isEqualTo(STEPS);
    }

    @Test
    void aClientThatDoesNotReadIsSentNoMoreAndTheWaitCanBeCancelled() {
        SeriesReply reply = new SeriesReply(client(true, false), () -> {
            throw new CancellationException("enough");
        });
        assertThatThrownBy(() -> addSteps(reply)).hasMessage("enough");
        assertThat(parts).hasSize(1);
    }
}
