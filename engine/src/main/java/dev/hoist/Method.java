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

    /** The method as the service writes it, such as {@code ssi}. */
    public String id() {
        return name().toLowerCase(Locale.ROOT);
    }
}
