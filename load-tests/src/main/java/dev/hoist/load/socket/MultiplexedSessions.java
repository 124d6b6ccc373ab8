package dev.hoist.load.socket;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.WebSocket;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.HdrHistogram.Histogram;

/** Many sessions on one socket to {@code /v1/stream}, each with one tick in flight. One thread may call it. */
public final class MultiplexedSessions implements AutoCloseable {
    private static final Pattern POSTERIOR = Pattern.compile("\\{\"type\":\"posterior\",\"step\":(\\d+)");
    private static final String SESSION = "\"session\":\"";

    private final Remote remote;
    private final WebSocket socket;
    private final Map<String, Member> members = new HashMap<>();

    private static final class Member {
        String tick = "";
        long sentAt;
        long step;
    }

    /** Every tick has these inputs, which are JSON. */
    public MultiplexedSessions(Remote remote, List<String> sessions, String inputs) throws IOException {
        this.remote = remote;
        this.socket = remote.connect("/v1/stream");
        for (String id : sessions) {
            members.computeIfAbsent(id, absent -> new Member()).tick =
                    "{" + SESSION + id + "\",\"inputs\":" + inputs + "}";
        }
    }

    /**
     * Runs several sockets side by side for this long, and until each session has had a tick. Each reply must be its
     * session's next step.
     */
    public static LoadResult run(List<MultiplexedSessions> sockets, Duration duration) throws IOException {
        long start = System.nanoTime();
        List<Future<Histogram>> runs = sockets.stream()
                .map(multiplexed -> multiplexed.remote.onLoop(() -> multiplexed.start(start + duration.toNanos())))
                .toList();
        Histogram latencies = new Histogram(3);
        for (Future<Histogram> run : runs) {
            latencies.add(sockets.get(0).remote.await(run));
        }
        long ticks = latencies.getTotalCount();
        return new LoadResult(ticks, ticks, 0, (System.nanoTime() - start) / 1e9, latencies, null);
    }

    private Future<Histogram> start(long endNanos) {
        Promise<Histogram> over = Promise.promise();
        Histogram latencies = new Histogram(3);
        AtomicInteger running = new AtomicInteger(members.size());
        socket.textMessageHandler(reply -> {
            long now = System.nanoTime();
            int id = reply.lastIndexOf(SESSION) + SESSION.length();
            Member member = members.get(reply.substring(id, reply.indexOf('"', id)));
            Matcher posterior = POSTERIOR.matcher(reply);
            long step = posterior.lookingAt() ? Long.parseLong(posterior.group(1)) : 0;
            if (member == null || step == 0 || (member.step > 0 && step != member.step + 1)) {
                over.tryFail("a reply was wrong: " + reply);
                return;
            }
            member.step = step;
            latencies.recordValue(now - member.sentAt);
            if (now < endNanos) {
                send(member);
            } else if (running.decrementAndGet() == 0) {
                over.tryComplete(latencies);
            }
        });
        for (Member member : members.values()) {
            // Another socket may have advanced the session since, so its step is unknown until the first reply.
            member.step = 0;
            send(member);
        }
        return over.future();
    }

    private void send(Member member) {
        member.sentAt = System.nanoTime();
        socket.writeTextMessage(member.tick);
    }

    @Override
    public void close() {
        socket.close();
    }
}
