package dev.hoist.service.cli;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** A session on a server. An {@link IOException} is worth another try, and a {@link Refusal} is not. */
final class RemoteSession {
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final Pattern SESSION_URL =
            Pattern.compile("(?:http|ws)(s?://[^?#@]+/v1/sessions/[^/?#]+)(?:/stream|/ticks)?/?");

    private final HttpClient client;
    private final String address;
    private final @Nullable String token;

    RemoteSession(String url, @Nullable String token, @Nullable Path trusted) {
        Matcher parts = SESSION_URL.matcher(url);
        if (!parts.matches() || !hasHost(url)) {
            throw new Refusal(
                    Code.BAD_OPTION, "the URL must be a session's, such as http://127.0.0.1:8080/v1/sessions/ID");
        }
        if (token != null && !token.matches("[!-~]+")) {
            throw new Refusal(Code.BAD_OPTION, ServeFlags.TOKEN_VARIABLE + " must be printable ASCII without spaces");
        }
        this.address = parts.group(1);
        this.token = token;
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT);
        this.client = (trusted == null ? builder : builder.sslContext(trusting(trusted))).build();
    }

    private static boolean hasHost(String url) {
        try {
            URI uri = new URI(url);
            return uri.getHost() != null && uri.getPort() <= 65_535;
        } catch (URISyntaxException e) {
            return false;
        }
    }

    private static SSLContext trusting(Path pem) {
        try (InputStream in = Files.newInputStream(TickSource.readable(pem))) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                trusted.setCertificateEntry("trusted-" + trusted.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new Refusal(Code.BAD_OPTION, pem + " does not hold PEM certificates: " + e.getMessage());
        }
    }

    /** Reads the session, or with a suffix such as "/model" one of its parts. */
    Fields get(String suffix) throws IOException, InterruptedException {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create("http" + address + suffix)).timeout(TIMEOUT);
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        HttpResponse<byte[]> response;
        try {
            response = client.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (SSLHandshakeException e) {
            throw new Refusal(
                    Code.FORBIDDEN, "TLS failed: " + e.getMessage() + "; name a private certificate with --tls-ca");
        }
        checkStatus(response.statusCode());
        return new Fields(Json.parse(response.body()), "the server's answer", Code.BAD_JSON);
    }

    WebSocket connect(WebSocket.Listener listener) throws IOException, InterruptedException {
        WebSocket.Builder builder = client.newWebSocketBuilder().connectTimeout(TIMEOUT);
        if (token != null) {
            builder.header("Authorization", "Bearer " + token);
        }
        try {
            return builder.buildAsync(URI.create("ws" + address + "/stream"), listener)
                    .get();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof WebSocketHandshakeException refused) {
                checkStatus(refused.getResponse().statusCode());
            }
            throw new IOException("the server cannot be reached", e);
        }
    }

    private void checkStatus(int status) throws IOException {
        String answer = "the server answered " + status;
        if (status >= 500 || status == 429) {
            throw new IOException(answer);
        }
        if (status == 401) {
            throw new Refusal(Code.UNAUTHORIZED, answer + "; put its token in " + ServeFlags.TOKEN_VARIABLE);
        }
        if (status == 404) {
            throw new Refusal(
                    Code.UNKNOWN_SESSION,
                    "there is no session at http" + address + "; create one with POST /v1/sessions");
        }
        if (status != 200) {
            throw new Refusal(Code.BAD_REQUEST, answer + " for http" + address);
        }
    }
}
