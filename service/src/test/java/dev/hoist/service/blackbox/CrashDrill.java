package dev.hoist.service.blackbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The server is killed at random moments under load, and nothing that it answered is lost or applied twice. */
class CrashDrill {
    private static final int KILLS = 20;
    private static final int TICKS_IN_FLIGHT = 200;

    @TempDir
    Path folder;

    /** A client that numbers its ticks, and after a crash sends again from a little before its last answer. */
    private static final class Resender {
        final String model;
        final String session;
        final List<String> answers = Collections.synchronizedList(new ArrayList<>());
        volatile int sent;

        Resender(Api api, String source) {
            model = api.upload(source);
            session = create(api);
        }

        String create(Api api) {
            return api.create(model, "'seed':11", "'particles':40");
        }

        void runUntilTheServerDies(Wire wire, int overlap) {
            int next = Math.max(1, answers.size() + 1 - overlap);
            try (wire) {
                for (int awaited = next; ; awaited++) {
                    for (; next < awaited + TICKS_IN_FLIGHT; next++) {
                        sent = Math.max(sent, next);
                        wire.send(Examples.step(next));
                    }
                    Optional<String> reply = wire.poll().map(text -> text.replace(",\"replayed\":true", ""));
                    if (reply.isEmpty()) {
                        return;
                    } else if (awaited <= answers.size()) {
                        assertThat(reply).contains(answers.get(awaited - 1));
                    } else {
                        answers.add(reply.get());
                    }
                }
            } catch (CompletionException sendFailed) {
                assertThat(sendFailed).hasCauseInstanceOf(IOException.class);
            }
        }
    }

    @Test
    void twentyKillsLeaveTheRepliesOfAnUnbrokenRun() {
        Random random = new Random(5);
        List<Resender> clients = new ArrayList<>();
        for (int kill = 0; kill < KILLS; kill++) {
            List<CompletableFuture<Void>> running = new ArrayList<>();
            try (Jar server = Jar.serve(folder, Map.of())) {
                Api api = server.api();
                if (clients.isEmpty()) {
                    Stream.of(Examples.WALK, Examples.DRAWN_VOLATILITY)
                            .forEach(source -> clients.add(new Resender(api, source)));
                }
                List<BooleanSupplier> farEnough = new ArrayList<>();
                for (Resender client : clients) {
                    assertThat(api.step(client.session)).isBetween((long) client.answers.size(), (long) client.sent);
                    Wire wire = api.open(client.session + "/stream");
                    int overlap = random.nextInt(50);
                    int goal = client.answers.size() + 1 + random.nextInt(600);
                    CompletableFuture<Void> run = CompletableFuture.runAsync(
                            () -> client.runUntilTheServerDies(wire, overlap), task -> new Thread(task).start());
                    running.add(run);
                    farEnough.add(() -> client.answers.size() >= goal || run.isDone());
                }
                Eventually.holds(
                        "both clients are under way", () -> farEnough.stream().allMatch(BooleanSupplier::getAsBoolean));
            }
            running.forEach(CompletableFuture::join);
        }
        try (Jar server = Jar.serve(folder, Map.of())) {
            for (Resender client : clients) {
                assertThat(client.answers.size())
                        .as("enough steps to cross snapshots")
                        .isGreaterThan(3000);
                server.api().assertAnswers(client.create(server.api()), client.answers);
            }
        }
        assertThat(clients.get(0).answers.get(99)).contains("\"exact\":true");
        assertThat(clients.get(1).answers.get(99)).contains("\"exact\":false");
    }
}
