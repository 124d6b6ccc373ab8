package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.fail;

import java.util.ArrayList;
import java.util.List;

/** Collects the failures of many cases that share a server, each under its case's name. */
final class Failures implements AutoCloseable {
    private final List<String> messages = new ArrayList<>();

    void check(Object name, Runnable assertions) {
        try {
            assertions.run();
        } catch (AssertionError e) {
            messages.add(name + ": " + e.getMessage());
        } catch (RuntimeException e) {
            throw new IllegalStateException("while checking " + name, e);
        }
    }

    @Override
    public void close() {
        if (!messages.isEmpty()) {
            fail("%d cases failed:%n%s", messages.size(), String.join("\n", messages));
        }
    }
}
