package dev.hoist.service.stream;

import dev.hoist.service.errors.Refusal;

/** Handles one socket's messages, as a stream of ticks or as a watcher. Every method runs on the socket's thread. */
interface SocketHandler {
    void message(byte[] text);

    /** A message came that was too long to read. */
    void oversized(Refusal refusal);

    /** Takes no more messages, answers those in hand, and closes. */
    void finish(short code, String reason);

    void closed();
}
