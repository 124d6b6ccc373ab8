package dev.hoist.service.plot;

import java.util.Locale;

/** Builds an SVG document. Every text in it is escaped, so a user's stays text. */
final class Svg {
    static final int WIDTH = 1000;
    static final String INK = "#1f2933";
    static final String FAINT = "#616e7c";
    static final String ALARM = "#c2410c";

    private final StringBuilder body = new StringBuilder();

    /** The attributes are the program's own, never a user's. */
    void text(double x, double y, String colour, String attributes, String text) {
        body.append(String.format(
                Locale.ROOT,
                "<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\" %s>%s</text>\n",
                x,
                y,
                colour,
                attributes,
                escaped(text)));
    }

    void path(String role, String attributes, CharSequence outline) {
        if (!outline.isEmpty()) {
            body.append("<path class=\"" + role + "\" " + attributes + " d=\"" + outline + "\"/>\n");
        }
    }

    /** A path's command with its point, to a tenth of a pixel. */
    static String point(char command, double x, double y) {
        return command + "" + (double) Math.round(10 * x) / 10 + " " + (double) Math.round(10 * y) / 10;
    }

    String document(String title, double height) {
        return String.format(Locale.ROOT, """
                <?xml version="1.0" encoding="UTF-8"?>
                <svg xmlns="http://www.w3.org/2000/svg" role="img" width="%1$d" height="%2$.0f" viewBox="0 0 %1$d %2$.0f" \
                font-family="Helvetica, Arial, sans-serif" font-size="12">
                <title>%3$s</title>
                <rect width="100%%" height="100%%" fill="#fff"/>
                %4$s</svg>
                """, WIDTH, height, escaped(title), body);
    }

    static String shortened(String text, int most) {
        return text.codePointCount(0, text.length()) <= most
                ? text
                : text.substring(0, text.offsetByCodePoints(0, most - 1)) + "…";
    }

    private static String escaped(String text) {
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(point -> {
            switch (point) {
                case '<' -> safe.append("&lt;");
                case '>' -> safe.append("&gt;");
                case '&' -> safe.append("&amp;");
                default -> safe.appendCodePoint(fitsXml(point) ? point : 0xFFFD);
            }
        });
        return safe.toString();
    }

    /** XML has no way to write the others, even as a reference. */
    private static boolean fitsXml(int point) {
        return !Character.isISOControl(point)
                && Character.getType(point) != Character.SURROGATE
                && point != 0xFFFE
                && point != 0xFFFF;
    }
}
