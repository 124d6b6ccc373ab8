package dev.hoist.service.series;

import java.util.Locale;

/** What a request asks to have done with its series. */
public enum SeriesTask {
    FIT,
    SMOOTH,
    ASSESS;

    /** The last part of its route, and its label in the metrics. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
