package dev.hoist;

import java.util.Locale;

/** What a filter does where no conjugate rule applies. A model that is exact runs alike under all three. */
public enum Fallback {
    /**
     * A sum of Gaussians that splits where the model bends and merges where it does not. It tries each value of a finite
     * choice, draws only what is left, and keeps drawn constants moving. It tends to the true posterior as the number of
     * particles grows.
     */
    AUTO,
    /**
     * Matches moments, and never splits a Gaussian: the classic deterministic filter. A tick that needs a draw in the
     * state fails with {@link ErrorCode#WOULD_SAMPLE}.
     */
    MOMENTS,
    /** Draws the variable that is in the way, as a particle filter does. */
    DRAW;

    /**
     * Gives the fallback as the service writes it.
     *
     * @return a name such as {@code auto}
     */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
