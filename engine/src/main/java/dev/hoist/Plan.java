package dev.hoist;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What a model will do on any inputs.
 *
 * @param verdict for the replies as a whole, so it covers a draw made only to summarise an output
 * @param variables each {@code sample} of the model, in the order of their lines
 * @param stateBound the most random variables that a particle can hold between steps, if that could be established
 */
public record Plan(Verdict verdict, List<Variable> variables, OptionalInt stateBound) {
    /** Whether something is not exact, so that {@link Fallback#DRAW} draws it and the other fallbacks approximate it. */
    public enum Verdict {
        /** Never, on any inputs. */
        EXACT,
        /** Sooner or later, on any stream that gives every input but the signals at every step. */
        DRAWN,
        /** On some inputs, perhaps. */
        MAY_BE_DRAWN,
        /** No draw was found, but the model has too many shapes to explore them all. */
        UNKNOWN;

        /**
         * Gives the verdict as the service writes it.
         *
         * @return a name such as {@code may_be_drawn}
         */
        public String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * One random variable.
     *
     * @param name what the source calls it
     * @param line the line of its {@code sample}
     * @param verdict whether it stays exact
     * @param reason why no rule covers it, and what the fallback does about that; otherwise null. A variable that is exact
     *     given the draws has one if the fallback approximates it instead
     */
    public record Variable(
            String name,
            int line,
            Verdict verdict,
            @Nullable String reason) {}
}
