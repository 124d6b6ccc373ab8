package dev.hoist.service.series;

import dev.hoist.Model;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The ticks in a request's body. They are read anew for each pass, since as objects they would take many times the
 * room.
 */
interface SeriesTicks {
    interface Visitor {
        /** The tag is JSON, and empty if there is none. The line is 0 unless the body is a file. */
        void tick(long step, long line, Map<String, @Nullable Object> inputs, byte[] tag);
    }

    /** Visits each tick in order, and returns the reader's notices. */
    List<String> forEach(Model model, Visitor visitor);
}
