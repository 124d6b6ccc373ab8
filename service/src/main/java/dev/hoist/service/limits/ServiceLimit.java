package dev.hoist.service.limits;

import java.util.Locale;

/** A bound that the server adds to the engine's. A refusal names it by its {@link #id}. */
public enum ServiceLimit {
    /** Bytes in a socket message or a request body. */
    MESSAGE_BYTES(413, 1 << 20),
    /** Ticks in one array. */
    BATCH_TICKS(413, 10_000),
    /** Bytes in a tick's tag. */
    TAG_BYTES(413, 1024),
    /** Seconds that one tick or one forecast may compute for. A replay of answered ticks ignores it. */
    TICK_SECONDS(422, 60),
    /** Bytes of replies that one connection may have waiting. */
    REPLY_BYTES(422, Math.min(64 << 20, heapShare(32))),
    /** Bytes in an uploaded snapshot. */
    SNAPSHOT_BYTES(413, Math.min(1 << 30, heapShare(8))),
    /** Bytes in a request to fit, smooth or assess. */
    SERIES_BYTES(413, Math.min(1 << 30, heapShare(8))),
    /** Seconds that such a request may take, from the end of its body to the end of its answer. */
    SERIES_SECONDS(422, 300),
    /** Such requests that run at once. */
    SERIES_REQUESTS(429, Math.max(4, Runtime.getRuntime().availableProcessors())),
    /** Uploaded models. */
    MODELS(429, 10_000),
    /** Sessions, in memory or not. */
    SESSIONS(429, 10_000_000),
    /** Sessions in memory. */
    LIVE_SESSIONS(429, heapShare(4096)),
    /** Open WebSockets. */
    SOCKETS(429, heapShare(32_768)),
    /** Open connections of any kind. */
    CONNECTIONS(429, heapShare(16_384)),
    /** Bytes of particles in all sessions together, and of the series that are being fitted or smoothed. */
    MEMORY_BYTES(422, heapShare(3)),
    /** Bytes of compiled models, without their kernels. */
    MODEL_BYTES(429, heapShare(4)),
    /** Bytes of the kernels of all models together. Past it, those that were used least recently are dropped. */
    KERNEL_BYTES(422, heapShare(8)),
    /** Bytes held for requests and replies on all connections together. */
    BUFFER_BYTES(429, heapShare(4));

    private final int status;
    private final long defaultValue;

    ServiceLimit(int status, long defaultValue) {
        this.status = status;
        this.defaultValue = defaultValue;
    }

    private static long heapShare(long divisor) {
        return Runtime.getRuntime().maxMemory() / divisor;
    }

    int status() {
        return status;
    }

    long defaultValue() {
        return defaultValue;
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
