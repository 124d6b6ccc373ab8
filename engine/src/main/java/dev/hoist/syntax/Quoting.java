package dev.hoist.syntax;

import java.util.List;
import java.util.Locale;

/** Puts users' text into messages. */
public final class Quoting {
    private static final int LONGEST_QUOTE = 60;
    private static final int LONGEST_LIST = 12;

    private Quoting() {}

    /** The text in quotes, cut short if it is long, with all but printable ASCII written as code points. */
    public static String quote(String text) {
        StringBuilder quoted = new StringBuilder("'");
        int i = 0;
        while (i < text.length() && i < LONGEST_QUOTE) {
            int c = text.codePointAt(i);
            if (c >= ' ' && c <= '~') {
                quoted.append((char) c);
            } else {
                quoted.append(String.format(Locale.ROOT, "<U+%04X>", c));
            }
            i += Character.charCount(c);
        }
        return quoted.append(i < text.length() ? "...'" : "'").toString();
    }

    /** The names quoted, as in {@code 'a', 'b' and 'c'}. */
    public static String list(List<String> names) {
        int shown = Math.min(names.size(), LONGEST_LIST);
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < shown; i++) {
            text.append(i == 0 ? "" : i == names.size() - 1 ? " and " : ", ").append(quote(names.get(i)));
        }
        return shown < names.size() ? text + " and " + (names.size() - shown) + " more" : text.toString();
    }

    /** Asks whether the nearest candidate was meant, or gives {@code otherwise} if none is near. */
    public static String suggest(String name, Iterable<String> candidates, String otherwise) {
        if (name.length() > LONGEST_QUOTE) {
            return otherwise;
        }
        String best = null;
        int bestDistance = Math.min(name.length() / 3, 3) + 1;
        for (String candidate : candidates) {
            if (Math.abs(candidate.length() - name.length()) < bestDistance && !candidate.equals(name)) {
                int distance = distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
                if (distance < bestDistance) {
                    best = candidate;
                    bestDistance = distance;
                }
            }
        }
        return best == null ? otherwise : "did you mean " + quote(best) + "?";
    }

    /** Edits between two words, where swapping neighbours is one edit. */
    private static int distance(String a, String b) {
        int[][] d = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    d[i][j] = i + j;
                    continue;
                }
                int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
                d[i][j] = Math.min(d[i - 1][j - 1] + change, Math.min(d[i - 1][j], d[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
                }
            }
        }
        return d[a.length()][b.length()];
    }
}
