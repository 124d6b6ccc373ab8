package dev.hoist.service.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.SslMode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a database is, and how to log in. No message and no {@link #toString} shows the password. */
public final class PostgresUrl {
    private static final String FORM = "postgresql://user@host:port/database";
    private static final Pattern URL = Pattern.compile(
            "postgres(?:ql)?://(?<user>[^:@/?]+)(?::(?<password>[^@/]*))?@(?<host>[\\w.-]+|\\[[\\p{XDigit}:.]+])"
                    + "(?::(?<port>\\d{1,5}))?/(?<database>[^/?@]+)(?:\\?(?<query>[^@]*))?");
    private static final int DEFAULT_PORT = 5432;

    private final PgConnectOptions options;

    private PostgresUrl(PgConnectOptions options) {
        this.options = options;
    }

    /** A password in the URL wins over the one given beside it. */
    public static PostgresUrl parse(String url, @Nullable String password) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            throw wrong("must look like " + FORM + ", with any '@' or '/' in a password percent-encoded");
        }
        int port = parts.group("port") == null ? DEFAULT_PORT : Integer.parseInt(parts.group("port"));
        if (port < 1 || port > 65_535) {
            throw wrong("must have a port from 1 to 65535, but has " + port);
        }
        PgConnectOptions options = new PgConnectOptions()
                .setHost(parts.group("host").replaceAll("[\\[\\]]", ""))
                .setPort(port)
                .setUser(decode(parts.group("user")))
                .setPassword(
                        parts.group("password") != null
                                ? decode(parts.group("password"))
                                : Objects.requireNonNullElse(password, ""))
                .setDatabase(decode(parts.group("database")));
        secure(options, parameters(Objects.requireNonNullElse(parts.group("query"), "")));
        return new PostgresUrl(options);
    }

    private static Map<String, String> parameters(String query) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && List.of("sslmode", "sslrootcert").contains(parts[0])) {
                parameters.put(parts[0], decode(parts[1]));
            } else if (!pair.isEmpty()) {
                throw wrong(
                        "takes the parameters sslmode=MODE and sslrootcert=FILE, but has " + Refusal.quote(parts[0]));
            }
        }
        return parameters;
    }

    /** The modes mean what they do in PostgreSQL's own client. */
    private static void secure(PgConnectOptions options, Map<String, String> parameters) {
        String name = parameters.getOrDefault("sslmode", "prefer");
        SslMode mode = Arrays.stream(SslMode.values())
                .filter(each -> each.value.equals(name))
                .findFirst()
                .orElseThrow(() -> wrong("must have an sslmode of disable, allow, prefer, require, verify-ca or"
                        + " verify-full, but has " + Refusal.quote(name)));
        ClientSSLOptions tls =
                new ClientSSLOptions().setHostnameVerificationAlgorithm(mode == SslMode.VERIFY_FULL ? "HTTPS" : "");
        String authority = parameters.get("sslrootcert");
        if (authority != null) {
            tls.setTrustOptions(new PemTrustOptions().addCertValue(certificates(authority)));
        } else if (mode == SslMode.VERIFY_CA || mode == SslMode.VERIFY_FULL) {
            throw wrong("needs sslrootcert=FILE with sslmode=" + name);
        } else {
            tls.setTrustAll(true);
        }
        options.setSslMode(mode).setSslOptions(tls);
    }

    /** The file is checked here because the client reports a bad one only as a connection that times out. */
    private static Buffer certificates(String file) {
        try {
            byte[] pem = Files.readAllBytes(Path.of(file));
            CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem));
            return Buffer.buffer(pem);
        } catch (IOException | CertificateException | InvalidPathException e) {
            throw wrong(
                    "has an sslrootcert, " + Refusal.quote(file) + ", that is not a readable file of PEM certificates");
        }
    }

    private static String decode(String part) {
        try {
            return URLDecoder.decode(part.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw wrong("has a '%' that two hexadecimal digits do not follow; write it as %25");
        }
    }

    private static Refusal wrong(String how) {
        return new Refusal(Code.BAD_OPTION, "the URL of --store " + how);
    }

    PgConnectOptions options() {
        return new PgConnectOptions(options);
    }

    @Override
    public String toString() {
        String host = options.getHost().contains(":") ? "[" + options.getHost() + "]" : options.getHost();
        return "postgresql://" + options.getUser() + "@" + host + ":" + options.getPort() + "/" + options.getDatabase();
    }
}
