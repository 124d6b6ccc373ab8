package dev.hoist.service.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.List;
import java.util.logging.Logger;

/**
 * Makes {@code hoist.db}, or checks it before SQLite sees it. SQLite takes an empty file for a new database, and deletes
 * the log beside it, which may be all that is left of the sessions.
 */
final class DatabaseFile {
    private static final Logger LOG = Logger.getLogger(DatabaseFile.class.getName());
    private static final ByteBuffer MAGIC = ByteBuffer.wrap("SQLite format 3\0".getBytes(US_ASCII));
    private static final int HEADER_BYTES = 100;
    /** SQLite never writes the page at this offset, which it uses for locks. */
    private static final long LOCK_OFFSET = 1L << 30;

    private DatabaseFile() {}

    /** Refuses, having changed nothing, if the folder once had a database and this is not that one, whole. */
    static void prepare(Path file, boolean hasSnapshots) throws IOException, SQLException {
        Path log = WriteAheadLog.beside(file);
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            check(file);
        } else if (hasSnapshots || (Files.exists(log) && Files.size(log) > 0)) {
            throw damaged(file, "is missing, though other files of its store are there");
        } else {
            create(file);
        }
    }

    /** The file gets its name only once it is whole, so an empty one never comes of a first start that was killed. */
    private static void create(Path file) throws IOException, SQLException {
        Path draft = file.resolveSibling(file.getFileName() + ".new");
        for (String suffix : List.of("", "-journal", "-wal", "-shm")) {
            Files.deleteIfExists(draft.resolveSibling(draft.getFileName() + suffix));
        }
        try (Sql sql = Sql.creating(draft)) {
            Schema.create(sql);
        }
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        Disk.syncFolder(file.resolveSibling("."));
    }

    private static void check(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw damaged(file, "is not a file");
        }
        long size = Files.size(file);
        if (size < HEADER_BYTES) {
            throw damaged(file, size == 0 ? "is empty" : "is cut short: it has only " + size + " bytes");
        }
        ByteBuffer header;
        try (InputStream in = Files.newInputStream(file)) {
            header = ByteBuffer.wrap(in.readNBytes(HEADER_BYTES));
        }
        int pageBytes = header.getChar(16) == 1 ? 1 << 16 : header.getChar(16);
        if (!header.slice(0, MAGIC.limit()).equals(MAGIC) || pageBytes < 512 || Integer.bitCount(pageBytes) != 1) {
            throw damaged(file, "is not a Hoist database, or its header is damaged");
        }
        long headerPages = Integer.toUnsignedLong(header.getInt(28));
        WriteAheadLog log = WriteAheadLog.read(file, pageBytes);
        // Until its first checkpoint, Hoist 0.1.0 had one blank page in the file, and all else in the log.
        if (header.getInt(68) != Schema.APPLICATION_ID && !(headerPages == 1 && log.holds(1))) {
            throw damaged(file, "is not a Hoist database");
        }
        if (log.unreadable()) {
            throw damaged(WriteAheadLog.beside(file), "is damaged, and may hold answered ticks");
        }
        long pages = log.databasePages() > 0 ? log.databasePages() : headerPages;
        for (long page = size / pageBytes + 1; page <= pages; page++) {
            if ((page == 1 || !log.holds(page)) && page != LOCK_OFFSET / pageBytes + 1) {
                throw damaged(file, "is cut short: it has " + size + " of " + pages * pageBytes + " bytes");
            }
        }
        // A power cut may do this too, and the server must start after one.
        if (log.lostCommits(file)) {
            LOG.severe(WriteAheadLog.beside(file) + " has lost its latest commits, by a power cut or by damage,"
                    + " so sessions may be at earlier steps than were answered");
        }
    }

    static Refusal damaged(Path file, String how) {
        return new Refusal(
                Code.STORE_FAILED,
                file + " " + how
                        + "; restore the whole folder from a backup, or start anew in an empty one with --data");
    }
}
