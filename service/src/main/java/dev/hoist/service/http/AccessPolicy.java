package dev.hoist.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.store.Digest;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Who may call the server. Immutable. It keeps only the token's digest, so nothing can log the token. */
public final class AccessPolicy {
    /** The subprotocol that the server selects when a browser offers it beside the one that carries the token. */
    static final String SUBPROTOCOL = "hoist.v1";

    private static final String TOKEN_SUBPROTOCOL = "hoist.bearer.";
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer +(\\S+) *");
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[::1]");
    private static final Pattern PORT = Pattern.compile(":\\d*$");

    private final boolean loopback;
    private final byte @Nullable [] tokenDigest;
    private final Set<String> allowedHosts;
    private final Set<String> allowedOrigins;

    /**
     * Makes the rules for one server.
     *
     * @param loopback whether the server listens on a loopback address
     * @param hosts names that the server goes by there besides the loopback ones, as behind a proxy
     * @param origins the sites, besides the server's own, whose pages may open sockets to it
     */
    public AccessPolicy(boolean loopback, @Nullable String token, List<String> hosts, List<String> origins) {
        this.loopback = loopback;
        this.tokenDigest = token == null ? null : Digest.of(token);
        this.allowedHosts = hosts.stream().map(AccessPolicy::hostName).collect(Collectors.toUnmodifiableSet());
        this.allowedOrigins = origins.stream().map(AccessPolicy::lower).collect(Collectors.toUnmodifiableSet());
    }

    /**
     * Refuses requests from other sites' web pages. The Host check stops a page that points its own name at this
     * machine (DNS rebinding), and the Origin check stops one that calls the server's address directly.
     */
    void checkSite(@Nullable String host, @Nullable String origin) {
        String name = hostName(Objects.requireNonNullElse(host, ""));
        if (loopback && !LOOPBACK.matcher(name).matches() && !allowedHosts.contains(name)) {
            throw new Refusal(
                    Code.FORBIDDEN,
                    "the Host " + Refusal.quote(name)
                            + " is not this machine; behind a proxy, name it with --allow-host");
        }
        if (origin == null || allowedOrigins.contains(lower(origin))) {
            return;
        }
        if (!origin.equalsIgnoreCase("http://" + host) && !origin.equalsIgnoreCase("https://" + host)) {
            throw new Refusal(
                    Code.FORBIDDEN,
                    "pages from " + Refusal.quote(origin)
                            + " may not use this server, unless it is started with --allow-origin");
        }
    }

    void checkToken(@Nullable String authorization, List<String> subprotocolHeaders) {
        if (tokenDigest == null) {
            return;
        }
        // Digests have one length, so the time that the comparison takes says nothing about the token.
        if (!MessageDigest.isEqual(tokenDigest, Digest.of(offered(authorization, subprotocolHeaders)))) {
            throw new Refusal(Code.UNAUTHORIZED, "this server needs its token, as Authorization: Bearer TOKEN");
        }
    }

    private static String offered(@Nullable String authorization, List<String> subprotocolHeaders) {
        Matcher bearer = BEARER.matcher(Objects.requireNonNullElse(authorization, ""));
        if (bearer.matches()) {
            return bearer.group(1);
        }
        for (String protocol : String.join(",", subprotocolHeaders).split(",", -1)) {
            if (protocol.strip().startsWith(TOKEN_SUBPROTOCOL)) {
                try {
                    return new String(
                            Base64.getUrlDecoder().decode(protocol.strip().substring(TOKEN_SUBPROTOCOL.length())),
                            UTF_8);
                } catch (IllegalArgumentException notBase64) {
                    return "";
                }
            }
        }
        return "";
    }

    private static String hostName(String host) {
        return PORT.matcher(lower(host)).replaceFirst("");
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
