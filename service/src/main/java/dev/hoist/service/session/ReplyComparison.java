package dev.hoist.service.session;

import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds a number in which two replies to one tick differ. Later builds add fields and warnings to replies, so only the
 * numbers that both replies have are compared, and how they are spelt does not count.
 */
final class ReplyComparison {
    private ReplyComparison() {}

    /** The first difference in words, or null if there is none. */
    static @Nullable String difference(byte[] answered, byte[] replayed) {
        if (Arrays.equals(answered, replayed)) {
            return null;
        }
        try {
            return difference("", Json.parse(answered), Json.parse(replayed));
        } catch (Refusal unreadable) {
            // The filter does not need the stored reply, so this must not keep the session from loading.
            return "the stored reply is another, and cannot be read";
        }
    }

    private static @Nullable String difference(String path, @Nullable Object answered, @Nullable Object replayed) {
        String found = null;
        if (answered instanceof Map<?, ?> before && replayed instanceof Map<?, ?> now) {
            for (Object name : before.keySet()) {
                boolean warnings = path.isEmpty() && name.equals("warnings");
                if (found == null && !warnings && now.containsKey(name)) {
                    found = difference(path + "/" + name, before.get(name), now.get(name));
                }
            }
        } else if (answered instanceof List<?> before && replayed instanceof List<?> now) {
            if (before.size() != now.size()) {
                return Refusal.quote(path) + " had " + before.size() + " items and now has " + now.size();
            }
            for (int i = 0; found == null && i < before.size(); i++) {
                found = difference(path + "/" + i, before.get(i), now.get(i));
            }
        } else if (numbersDiffer(answered, replayed)) {
            found = Refusal.quote(path) + " was " + answered + " and is now " + replayed;
        }
        return found;
    }

    /** Null stands for a moment that does not exist, so it differs from every number. */
    private static boolean numbersDiffer(@Nullable Object answered, @Nullable Object replayed) {
        if (answered instanceof Number before && replayed instanceof Number now) {
            return before.doubleValue() != now.doubleValue();
        }
        return (answered instanceof Number && replayed == null) || (answered == null && replayed instanceof Number);
    }
}
