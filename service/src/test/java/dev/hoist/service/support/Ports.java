package dev.hoist.service.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicInteger;

/** Loopback ports for programs that must be told theirs in advance. */
public final class Ports {
    /** Below the range from which the system numbers outgoing connections, one of which could take a port meanwhile. */
    private static final AtomicInteger NEXT = new AtomicInteger(
            20_000 + (int) (ProcessHandle.current().pid() % 25) * 400 + Integer.getInteger("hoist.fork", 0) % 2 * 200);

    private Ports() {}

    public static int free() {
        while (true) {
            try (ServerSocket socket = new ServerSocket(NEXT.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                // The next may be free.
            }
        }
    }
}
