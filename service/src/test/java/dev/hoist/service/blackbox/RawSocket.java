package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** A connection to the test's own server, for what no proper client would send. */
final class RawSocket implements AutoCloseable {
    private final SocketChannel channel;

    /** Connects, and sends nothing. */
    RawSocket(URI server) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.getPort()));
        channel.socket().setSoTimeout(60_000);
    }

    /** Connects, and sends a GET with these further header lines. */
    RawSocket(URI server, String path, String... headers) throws IOException {
        this(server);
        write("GET " + path + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n\r\n");
    }

    void write(String text) throws IOException {
        channel.write(US_ASCII.encode(text));
    }

    /** What arrives until the server closes the connection. */
    String readToEnd() throws IOException {
        return new String(channel.socket().getInputStream().readAllBytes(), US_ASCII);
    }

    static RawSocket upgraded(URI server, String path) throws IOException {
        RawSocket socket = new RawSocket(
                server,
                path,
                "Host: localhost",
                "Connection: Upgrade",
                "Upgrade: websocket",
                "Sec-WebSocket-Version: 13",
                "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==");
        assertThat(socket.readUntil("\r\n\r\n")).startsWith("HTTP/1.1 101");
        return socket;
    }

    /** A text frame that claims a payload of this length, which must be at least 65,536, and has these bytes of it. */
    static ByteBuffer frame(long claimedBytes, byte[] payload) {
        return ByteBuffer.allocate(14 + payload.length)
                .put((byte) 0x81)
                .put((byte) 0xFF)
                .putLong(claimedBytes)
                .putInt(0)
                .put(payload)
                .flip();
    }

    SocketChannel channel() {
        return channel;
    }

    /** What arrives up to the ending, with each byte as one character. */
    String readUntil(String ending) throws IOException {
        StringBuilder seen = new StringBuilder();
        while (!seen.toString().endsWith(ending)) {
            int next = channel.socket().getInputStream().read();
            assertThat(next).as(seen.toString()).isNotNegative();
            seen.append((char) next);
        }
        return seen.toString();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
