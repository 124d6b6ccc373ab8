package dev.hoist.service.support;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what the service logs as a warning or worse, until it is closed. */
public final class Warnings extends Handler implements AutoCloseable {
    private final Logger service = Logger.getLogger("dev.hoist.service");
    private final List<String> messages = new CopyOnWriteArrayList<>();

    public Warnings() {
        setLevel(Level.WARNING);
        service.addHandler(this);
    }

    /** Those since the last {@link #take}, for a test that waits for one. */
    public List<String> seen() {
        return List.copyOf(messages);
    }

    /** Those since the last call. */
    public List<String> take() {
        List<String> taken = List.copyOf(messages);
        messages.clear();
        return taken;
    }

    @Override
    public void publish(LogRecord record) {
        if (isLoggable(record)) {
            messages.add(record.getMessage());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {
        service.removeHandler(this);
    }
}
