package dev.hoist.service.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Waits until what was written would survive a power cut. */
final class Disk {
    private Disk() {}

    /** Makes the names in the folder last. */
    static void syncFolder(Path folder) throws IOException {
        try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
            channel.force(true);
        } catch (AccessDeniedException e) {
            // Windows cannot open a folder, and offers no other way.
        }
    }

    /** Makes the commits so far last. SQLite holds no lock on the log, so closing it here releases none. */
    static void syncCommits(Path database) throws IOException {
        try (FileChannel log = FileChannel.open(WriteAheadLog.beside(database), StandardOpenOption.WRITE)) {
            log.force(true);
        } catch (NoSuchFileException e) {
            // SQLite removes the log only after it has synced the database.
        }
    }
}
