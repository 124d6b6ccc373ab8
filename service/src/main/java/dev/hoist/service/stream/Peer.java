package dev.hoist.service.stream;

import java.util.concurrent.Executor;

/** The far end of a socket. As an executor it is the socket's thread, and only that thread may call the rest. */
interface Peer extends Executor {
    short NORMAL = 1000;
    short GOING_AWAY = 1001;
    short TOO_BIG = 1009;
    short TRY_AGAIN_LATER = 1013;

    /** Sends a text message. The callback runs on the socket's thread, once it has left this process or never will. */
    void send(byte[] text, Runnable written);

    void pause();

    void resume();

    void close(short code, String reason);
}
