package dev.hoist.service.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256, by which equal texts are recognised without being kept or compared. */
public final class Digest {
    private Digest() {}

    /** Returns a session's stored source, provided that it still has the digest under which it was stored. */
    public static String checkedSource(String source, byte[] digest) {
        if (!MessageDigest.isEqual(of(source), digest)) {
            throw new DamagedRowException("its model's source is damaged");
        }
        return source;
    }

    public static byte[] of(String text) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
