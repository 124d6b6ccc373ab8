package dev.hoist.service.series;

import java.util.concurrent.CompletableFuture;

/** The connection that waits for a request's answer. Any thread may call it. */
public interface SeriesClient {
    /** Whether the answer is lines of JSON, among which progress can be told, rather than one value. */
    boolean wantsLines();

    boolean gone();

    /** Sends a part of the answer. The result completes once the connection has taken it, or has closed. */
    CompletableFuture<?> write(byte[] part);
}
