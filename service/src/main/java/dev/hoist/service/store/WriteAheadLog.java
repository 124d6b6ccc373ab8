package dev.hoist.service.store;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What the log that a killed server left still holds. SQLite passes over a damaged log in silence, so it is read here
 * first. The layouts are those of sqlite.org/fileformat2.html and sqlite.org/walformat.html.
 */
final class WriteAheadLog {
    private static final int HEADER_BYTES = 32;
    private static final int FRAME_HEADER_BYTES = 24;
    private static final int INDEX_HEADER_BYTES = 100;
    /** Its lowest bit gives the byte order of the checksums. */
    private static final int MAGIC = 0x377F0682;

    private final Set<Long> pages = new HashSet<>();
    private long databasePages;
    private long frames;
    private long salt;
    private boolean unreadable;
    private ByteOrder order = ByteOrder.BIG_ENDIAN;
    private int firstSum;
    private int secondSum;

    private WriteAheadLog() {}

    static Path beside(Path database) {
        return database.resolveSibling(database.getFileName() + "-wal");
    }

    /** An absent log holds nothing. */
    static WriteAheadLog read(Path database, int pageBytes) throws IOException {
        WriteAheadLog log = new WriteAheadLog();
        if (Files.exists(beside(database))) {
            try (InputStream in = new BufferedInputStream(Files.newInputStream(beside(database)), 1 << 16)) {
                if (log.readHeader(ByteBuffer.wrap(in.readNBytes(HEADER_BYTES)), pageBytes)) {
                    log.readFrames(in, pageBytes);
                }
            }
        }
        return log;
    }

    private boolean readHeader(ByteBuffer header, int pageBytes) {
        // A power cut can leave a new log short, or as zeros.
        if (header.limit() < HEADER_BYTES || header.equals(ByteBuffer.allocate(HEADER_BYTES))) {
            return false;
        }
        order = (header.getInt(0) & 1) == 1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        salt = header.getLong(16);
        sum(header, 0, 24);
        unreadable = (header.getInt(0) & ~1) != MAGIC || header.getInt(8) != pageBytes || !sumsAre(header, 24);
        return !unreadable;
    }

    private void readFrames(InputStream in, int pageBytes) throws IOException {
        ByteBuffer frame = ByteBuffer.allocate(FRAME_HEADER_BYTES + pageBytes);
        List<Long> uncommitted = new ArrayList<>();
        while (in.readNBytes(frame.array(), 0, frame.limit()) == frame.limit() && frame.getLong(8) == salt) {
            sum(frame, 0, 8);
            sum(frame, FRAME_HEADER_BYTES, frame.limit());
            if (!sumsAre(frame, 16)) {
                return;
            }
            uncommitted.add(Integer.toUnsignedLong(frame.getInt(0)));
            if (frame.getInt(4) != 0) {
                databasePages = Integer.toUnsignedLong(frame.getInt(4));
                frames += uncommitted.size();
                pages.addAll(uncommitted);
                uncommitted.clear();
            }
        }
    }

    private void sum(ByteBuffer bytes, int from, int to) {
        ByteBuffer words = bytes.duplicate().order(order);
        for (int at = from; at < to; at += 8) {
            firstSum += words.getInt(at) + secondSum;
            secondSum += words.getInt(at + 4) + firstSum;
        }
    }

    private boolean sumsAre(ByteBuffer bytes, int at) {
        return bytes.getInt(at) == firstSum && bytes.getInt(at + 4) == secondSum;
    }

    /** Whether its header is damaged, or is that of another database's log. */
    boolean unreadable() {
        return unreadable;
    }

    /** Pages count from 1. */
    boolean holds(long page) {
        return pages.contains(page);
    }

    /** The size of the database after the last commit, or 0 if the log holds none. */
    long databasePages() {
        return databasePages;
    }

    /** Whether the log's index, which a killed server leaves too, knows of commits that are now in neither file. */
    boolean lostCommits(Path database) throws IOException {
        Path index = database.resolveSibling(database.getFileName() + "-shm");
        if (!Files.exists(index) || Files.size(index) < INDEX_HEADER_BYTES) {
            return false;
        }
        try (InputStream in = Files.newInputStream(index)) {
            ByteBuffer header = ByteBuffer.wrap(in.readNBytes(INDEX_HEADER_BYTES));
            boolean sameLog = frames == 0 || header.getLong(32) == salt;
            header.order(ByteOrder.nativeOrder());
            long committed = header.getInt(16);
            long copiedToDatabase = header.getInt(96);
            // The header is kept twice, so a damaged index is not believed.
            return sameLog
                    && header.slice(0, 48).equals(header.slice(48, 48))
                    && committed > Math.max(frames, copiedToDatabase);
        }
    }
}
