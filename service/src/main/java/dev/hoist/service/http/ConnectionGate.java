package dev.hoist.service.http;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.metrics.Metrics;
import dev.hoist.service.stream.Sockets;
import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import io.vertx.core.http.HttpConnection;
import io.vertx.ext.web.RoutingContext;
import java.lang.management.ManagementFactory;
import java.util.Set;

/** Holds a server's connections to its {@link ConnectionTable}. Thread-safe. */
final class ConnectionGate {
    private static final AttributeKey<ConnectionTable.Entry> ENTRY = AttributeKey.valueOf("hoist.connection");
    private static final Set<String> PROBES = Set.of("/healthz", "/readyz", "/metrics");
    /** A process that is out of file descriptors accepts no probe, so these are kept for the surplus and the store. */
    private static final int RESERVED_FILES = ConnectionTable.MAX_SURPLUS + 256;

    private final ConnectionTable table;
    private final Refusal full;

    ConnectionGate(ServiceLimits limits, Metrics metrics) {
        String what = "too many connections are open";
        long limit = limits.get(ServiceLimit.CONNECTIONS);
        long files = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
                ? system.getMaxFileDescriptorCount()
                : -1;
        long room = files > 0 ? Math.max(files / 4, files - RESERVED_FILES) : limit;
        Refusal atLimit = limits.exceeded(ServiceLimit.CONNECTIONS, what);
        this.full = limit <= room
                ? atLimit
                : new Refusal(
                        Code.LIMIT_EXCEEDED,
                        atLimit.status(),
                        what + ": the limit connections is " + room + ", since the process may open only " + files
                                + " files");
        this.table = new ConnectionTable(Math.min(limit, room), System::nanoTime);
        metrics.gauge("hoist.connections", "Open connections, WebSockets included", table::open);
    }

    void opened(HttpConnection connection) {
        // Vert.x first sends what has been written, so a long response to a slow reader is not cut short.
        ConnectionTable.Entry entry = table.add(connection::close);
        Channel channel = Sockets.channelOf(connection);
        channel.attr(ENTRY).set(entry);
        // Unlike the connection's close handler, the channel's outlasts an upgrade to a WebSocket.
        channel.closeFuture().addListener(closed -> entry.closed());
    }

    /** The first handler of every request. */
    void admit(RoutingContext call) {
        ConnectionTable.Entry entry =
                Sockets.channelOf(call.request().connection()).attr(ENTRY).get();
        entry.requestBegan();
        call.addEndHandler(ended -> entry.requestEnded());
        if (entry.surplus()) {
            call.response().putHeader("Connection", "close");
            call.addEndHandler(ended -> call.request().connection().close());
            if (!PROBES.contains(call.normalizedPath())) {
                throw full;
            }
        }
        call.next();
    }

    void sweep() {
        table.sweep();
    }
}
