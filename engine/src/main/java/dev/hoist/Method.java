package dev.hoist;

import java.util.Locale;

/** An inference method. */
public enum Method {
    /** Semi-symbolic inference: exact wherever a conjugate rule applies. */
    SSI,
    /** Streaming delayed sampling: exact only along one path of single parents. */
    DS,
    /** The bootstrap particle filter: every variable is drawn. */
    PF;

    /**
     * Gives the method as the service writes it.
     *
     * @return a name such as {@code ssi}
     */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
