package dev.hoist.service.cluster;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.loops.EventLoops;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.eventbus.Message;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** A clustered Vert.x event bus that carries frames between nodes. As an executor it is the bus's one thread. */
final class Bus implements Executor, AutoCloseable {
    /** Longer than it takes to drop a silent node, so that the membership usually decides first. */
    private static final long ACK_MILLIS = 2_000L * MemberConfig.SILENCE_SECONDS;

    private static final long RECHECK_MILLIS = 50;
    private static final int RECHECKS = 40;
    private static final String FROM = "from";

    /** Vert.x would print a stack trace for each try at a dead node, or a port in use. Hoist says both in a line. */
    private static final List<Logger> SILENCED = Stream.of("eventbus", "impl.VertxImpl", "net.impl.ConnectionBase")
            .map(name -> Logger.getLogger("io.vertx.core." + name))
            .toList();

    private final String self;
    private final Supplier<Map<String, ClusterView.NodeAddress>> nodes;
    private final BusDirectory directory;
    private final Vertx vertx;
    private final Context context;
    private final DeliveryOptions delivery;

    /** Returns once it is listening. */
    Bus(ClusterOptions options, String self, Supplier<Map<String, ClusterView.NodeAddress>> nodes) {
        SILENCED.forEach(log -> log.setLevel(Level.OFF));
        this.self = self;
        this.nodes = nodes;
        this.directory = new BusDirectory(self, nodes);
        this.delivery = new DeliveryOptions().setSendTimeout(ACK_MILLIS).addHeader(FROM, self);
        VertxOptions settings = EventLoops.options(1)
                .setEventBusOptions(new EventBusOptions()
                        .setHost(options.address().getHostAddress())
                        .setPort(options.busPort())
                        .setConnectTimeout((int) ACK_MILLIS / 2));
        this.vertx = Refusal.await(Vertx.builder()
                .with(settings)
                .withClusterManager(directory)
                .buildClustered()
                .recover(error -> Future.failedFuture(options.cannotListen(options.busPort(), "--cluster-bus-port")))
                .toCompletionStage());
        vertx.eventBus().serializableChecker(name -> false).clusterSerializableChecker(name -> false);
        this.context = vertx.getOrCreateContext();
    }

    int port() {
        return directory.getNodeInfo().port();
    }

    /** The receiver gets each member's frames, with its id, and says whether it took them. */
    void listen(BiPredicate<String, Buffer> receiver) {
        execute(() -> vertx.eventBus().<Buffer>consumer(self, message -> accept(message, receiver, RECHECKS)));
    }

    private void accept(Message<Buffer> message, BiPredicate<String, Buffer> receiver, int rechecks) {
        String sender = String.valueOf(message.headers().get(FROM));
        if (!nodes.get().containsKey(sender)) {
            // A node that has just joined may call before this one has heard of it, so the check is repeated for a
            // while. A node that was dropped never passes it, and gets no answer.
            if (rechecks > 0) {
                vertx.setTimer(RECHECK_MILLIS, timer -> accept(message, receiver, rechecks - 1));
            }
        } else if (receiver.test(sender, message.body())) {
            message.reply(null);
        } else {
            message.fail(0, "the frame is out of turn");
        }
    }

    /** Only the bus's thread may call it. */
    Future<?> send(String node, Buffer frame) {
        return vertx.eventBus().request(node, frame, delivery);
    }

    void every(long millis, Runnable task) {
        execute(() -> vertx.setPeriodic(millis, timer -> task.run()));
    }

    @Override
    public void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    @Override
    public void close() {
        EventLoops.close(vertx);
    }
}
