package dev.hoist.service.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The large snapshots of a data folder, each in a file of its own, since SQLite has one writer and every other session
 * would wait for it. A file is on the disk before a row names it, is never changed, and is removed only when the commit
 * that dropped its name is on the disk. So a crash leaves at worst a file that no row names. Thread-safe.
 */
final class SnapshotFiles {
    private static final Logger LOG = Logger.getLogger(SnapshotFiles.class.getName());
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final String MAGIC = "HOISTREF";
    /** The session's key, and a random number. */
    private static final Pattern NAME = Pattern.compile("[0-9a-f]{16}-[0-9a-f]{16}");

    static final int REFERENCE_BYTES = MAGIC.length() + 33;
    /** Java copies what one call reads or writes, outside the heap. */
    private static final int PIECE_BYTES = 1 << 20;
    /** With --fsync another session's commit may have to wait for whatever is not yet on the disk. */
    private static final int UNSYNCED_BYTES = 4 * PIECE_BYTES;

    private final Path database;
    private final Path folder;

    SnapshotFiles(Path database) {
        this.database = database;
        this.folder = database.resolveSibling("snapshots");
    }

    /** What a row holds in place of the snapshot. */
    static byte[] reference(String name) {
        return (MAGIC + name).getBytes(US_ASCII);
    }

    /** The file that a row's bytes name, or null if they are the snapshot itself. */
    static @Nullable String nameIn(byte[] bytes) {
        String text = bytes.length == REFERENCE_BYTES ? new String(bytes, US_ASCII) : "";
        return text.startsWith(MAGIC)
                        && NAME.matcher(text.substring(MAGIC.length())).matches()
                ? text.substring(MAGIC.length())
                : null;
    }

    static long keyOf(String name) {
        return HexFormat.fromHexDigitsToLong(name, 0, 16);
    }

    List<String> names() throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(NAME.asMatchPredicate())
                    .toList();
        }
    }

    /** Returns the new file's name. */
    String write(long key, byte[] bytes) throws IOException {
        Files.createDirectories(folder);
        Disk.syncFolder(folder.resolveSibling("."));
        String name = HexFormat.of().toHexDigits(key) + "-" + HexFormat.of().toHexDigits(RANDOM.nextLong());
        try (FileOutputStream out = new FileOutputStream(folder.resolve(name).toFile())) {
            for (int at = 0; at < bytes.length; ) {
                int length = Math.min(PIECE_BYTES, bytes.length - at);
                out.write(bytes, at, length);
                at += length;
                if (at % UNSYNCED_BYTES == 0 || at == bytes.length) {
                    out.getFD().sync();
                }
            }
            Disk.syncFolder(folder);
        } catch (IOException e) {
            Files.deleteIfExists(folder.resolve(name));
            throw e;
        }
        return name;
    }

    byte[] read(String name) throws IOException {
        try (RandomAccessFile in = new RandomAccessFile(folder.resolve(name).toFile(), "r")) {
            if (in.length() > Integer.MAX_VALUE) {
                throw new IOException(folder.resolve(name) + " is longer than any snapshot");
            }
            byte[] bytes = new byte[(int) in.length()];
            for (int at = 0; at < bytes.length; ) {
                int length = Math.min(PIECE_BYTES, bytes.length - at);
                in.readFully(bytes, at, length);
                at += length;
            }
            return bytes;
        }
    }

    /** Removes a file that no committed row names. */
    void remove(String name) {
        try {
            Disk.syncCommits(database);
            Files.deleteIfExists(folder.resolve(name));
        } catch (IOException e) {
            LOG.warning("the old snapshot " + folder.resolve(name) + " could not be removed: " + e);
        }
    }
}
