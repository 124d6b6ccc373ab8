package dev.hoist.service.plot;

import dev.hoist.service.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Deals the steps into columns, which double in width whenever they are all full, and labels them. */
final class Timeline {
    private static final int LABEL_CHARS = 25;
    /** The characters that fit side by side under a panel. */
    private static final int AXIS_CHARS = 130;

    /** The tag of each column's first step. */
    private final @Nullable String[] tags = new String[Track.COLUMNS];

    private long stepsInColumn = 1;
    private long steps;
    private long lastRead;
    private int longestTag;

    record Label(double step, String text) {}

    boolean full() {
        return steps == stepsInColumn * Track.COLUMNS;
    }

    void halve() {
        stepsInColumn *= 2;
        for (int column = 0; column < Track.COLUMNS; column++) {
            tags[column] = 2 * column < Track.COLUMNS ? tags[2 * column] : null;
        }
    }

    /** Adds a step, and gives its column. */
    int next(@Nullable Object tag, boolean future) {
        int column = (int) (steps / stepsInColumn);
        if (tag != null && steps % stepsInColumn == 0) {
            String text = Svg.shortened(tag instanceof String plain ? plain : Json.text(tag), LABEL_CHARS);
            tags[column] = text;
            longestTag = Math.max(longestTag, text.length());
        }
        steps++;
        lastRead = future ? lastRead : steps;
        return column;
    }

    long steps() {
        return steps;
    }

    /** The last step before the forecast. */
    long lastRead() {
        return lastRead;
    }

    long stepsInColumn() {
        return stepsInColumn;
    }

    int columns() {
        return (int) ((steps + stepsInColumn - 1) / stepsInColumn);
    }

    long firstStep(int column) {
        return column * stepsInColumn + 1;
    }

    double middleStep(int column) {
        return (double) (firstStep(column) + Math.min(steps, (column + 1) * stepsInColumn)) / 2;
    }

    boolean tagged() {
        return longestTag > 0;
    }

    /** The tags if there are any, or else round numbers of steps. */
    List<Label> labels() {
        List<Label> labels = new ArrayList<>();
        if (!tagged()) {
            for (double step : Scale.roundValues(1, (double) steps, 8, 1)) {
                labels.add(new Label(step, Scale.text(step, 1)));
            }
            return labels;
        }
        int most = Math.min(10, AXIS_CHARS / (longestTag + 6));
        int stride = (int) Math.max(1, Scale.roundStride((double) columns() / most));
        for (int column = 0; column < columns(); column += stride) {
            String tag = tags[column];
            if (tag != null) {
                labels.add(new Label((double) firstStep(column), tag));
            }
        }
        return labels;
    }
}
