package dev.hoist.service.store;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Keeps other processes out of a data folder. The system drops the lock when the process ends, however it ends. */
final class FolderLock implements AutoCloseable {
    private final FileChannel channel;

    private FolderLock(FileChannel channel) {
        this.channel = channel;
    }

    /** Makes the folder if there is none. */
    static FolderLock take(Path folder) {
        try {
            Files.createDirectories(folder);
            FileChannel channel =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() != null) {
                return new FolderLock(channel);
            }
            channel.close();
        } catch (IOException e) {
            throw unusable(folder, e);
        }
        throw new Refusal(
                Code.STORE_FAILED,
                "another Hoist server is using the data folder " + folder + "; stop it, or give another with --data");
    }

    static Refusal unusable(Path folder, IOException e) {
        String cause = e instanceof FileAlreadyExistsException
                ? "it is a file"
                : e instanceof AccessDeniedException ? "permission is denied" : e.getMessage();
        return new Refusal(Code.STORE_FAILED, "the data folder " + folder + " cannot be used: " + cause);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
