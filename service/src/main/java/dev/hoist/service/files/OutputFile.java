package dev.hoist.service.files;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** A file that a command writes at its end: checked before the work starts, and replaced whole or not at all. */
public final class OutputFile {
    private final Path target;

    private OutputFile(Path target) {
        this.target = target;
    }

    /**
     * Refuses, as a wrong call, a file that cannot be written or should not be.
     *
     * @param extension an existing file with another is replaced only if it is empty, since it holds something else
     * @param inputs files that the command reads, and must keep
     */
    public static OutputFile of(String flag, Path file, String extension, List<Path> inputs) throws IOException {
        boolean exists = Files.exists(file);
        // Through a link, so that the link stays one.
        Path target = exists && Files.isRegularFile(file) ? file.toRealPath() : file.toAbsolutePath();
        Path folder = target.getParent();
        String fault = null;
        if (folder == null || Files.isDirectory(target)) {
            fault = "it is a folder";
        } else if (!Files.isDirectory(folder)) {
            fault = "its folder does not exist";
        } else if (exists && !Files.isRegularFile(target)) {
            fault = "it is not a plain file";
        } else if (!Files.isWritable(folder) || (exists && !Files.isWritable(target))) {
            fault = "permission is denied";
        } else if (exists && isAmong(target, inputs)) {
            fault = "the command reads it";
        } else if (exists && !hasExtension(file, extension) && Files.size(target) > 0) {
            fault = "it exists, and is not a " + extension + " file; remove it, or choose another name";
        }
        if (fault != null) {
            throw new Refusal(Code.BAD_OPTION, flag + " cannot write " + file + ": " + fault);
        }
        return new OutputFile(target);
    }

    public static boolean hasExtension(Path file, String extension) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
    }

    private static boolean isAmong(Path file, List<Path> others) throws IOException {
        for (Path other : others) {
            if (Files.exists(other) && Files.isSameFile(file, other)) {
                return true;
            }
        }
        return false;
    }

    public void write(String text) throws IOException {
        Path draft = target.resolveSibling(
                ".hoist-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".new");
        try {
            try (FileChannel out = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
                if (old != null && Files.exists(target)) {
                    Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
                }
                for (ByteBuffer bytes = StandardCharsets.UTF_8.encode(text); bytes.hasRemaining(); ) {
                    out.write(bytes);
                }
                out.force(true);
            }
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new IOException(target + " is left as it was: " + e.getMessage(), e);
        } finally {
            Files.deleteIfExists(draft);
        }
    }
}
