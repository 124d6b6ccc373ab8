package dev.hoist.service.cli;

import java.util.logging.LogManager;

/**
 * Keeps the log open while the server stops. The JDK's own manager closes its handlers as soon as the JVM begins to
 * exit, and a warning about the stop would then be lost. It is public because the JDK makes it by reflection.
 */
public final class ServerLogManager extends LogManager {
    public ServerLogManager() {}

    /** The JDK calls this from its own shutdown hook. {@link #closeHandlers} does the work later. */
    @Override
    public void reset() {}

    void closeHandlers() {
        super.reset();
    }
}
