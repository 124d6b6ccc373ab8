package dev.hoist.service.loops;

import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.util.concurrent.TimeUnit;

/** Each part that talks over a network has event loops of its own, so that none waits behind another's work. */
public final class EventLoops {
    private static final long CLOSE_SECONDS = 2;

    private EventLoops() {}

    /** Options for this many loops. File caching is off, or Vert.x would unpack resources into a folder of its own. */
    public static VertxOptions options(int loops) {
        return new VertxOptions()
                .setEventLoopPoolSize(loops)
                .setUseDaemonThread(true)
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false));
    }

    /** Closes it, but gives up after a few seconds, since a peer that hangs could hold it up for ever. */
    public static void close(Vertx vertx) {
        vertx.close()
                .toCompletionStage()
                .toCompletableFuture()
                .orTimeout(CLOSE_SECONDS, TimeUnit.SECONDS)
                .exceptionally(failure -> null)
                .join();
    }
}
