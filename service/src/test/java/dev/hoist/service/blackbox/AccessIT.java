package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The token, the Host and Origin checks, and TLS. */
class AccessIT {
    private static final String TOKEN = "s3cret/+=token";

    @TempDir
    Path folder;

    @Test
    void everyRouteAndSocketButTheProbesNeedsTheToken() {
        try (Jar server = Jar.serve(folder, Map.of("HOIST_TOKEN", TOKEN))) {
            Api owner = new Api(server.url(), TOKEN);
            String session = owner.create("nile", "'id':'x'");
            List<String> sockets = Specs.ASYNC_API.get("channels").findValuesAsText("address").stream()
                    .map(address -> address.replace("{id}", "x"))
                    .toList();
            assertThat(sockets).hasSize(3);
            for (Api stranger :
                    List.of(server.api(), new Api(server.url(), TOKEN + "x"), new Api(server.url(), "s3cret"))) {
                Specs.OPEN_API
                        .get("paths")
                        .properties()
                        .forEach(route -> route.getValue().properties().stream()
                                .filter(operation -> !operation.getKey().equals("parameters"))
                                .forEach(operation -> {
                                    Api.Reply reply = stranger.send(
                                            operation.getKey().toUpperCase(Locale.ROOT),
                                            route.getKey().replaceAll("\\{\\w+}", "x"));
                                    reply.expect(Set.of("/healthz", "/readyz").contains(route.getKey()) ? 200 : 401);
                                }));
                sockets.forEach(path ->
                        assertThat(Api.refusal(() -> stranger.open(path))).isEqualTo(401));
                stranger.get("/v1/unheard-of").refused(401, "unauthorized");
            }
            server.api()
                    .get("/v1/models?token=" + java.net.URLEncoder.encode(TOKEN, UTF_8))
                    .refused(401, "unauthorized");

            sockets.forEach(path -> owner.open(path).close());
            String carried =
                    "hoist.bearer." + Base64.getUrlEncoder().withoutPadding().encodeToString(TOKEN.getBytes(UTF_8));
            try (Wire browser =
                    server.api().open(session + "/stream", builder -> builder.subprotocols("hoist.v1", carried))) {
                assertThat(browser.socket().getSubprotocol()).isEqualTo("hoist.v1");
                assertThat(browser.ask("{'inputs':{}}").get("step").asInt()).isEqualTo(1);
            }
            assertThat(Api.refusal(() -> server.api()
                            .open("/v1/stream", builder -> builder.subprotocols("hoist.v1", "hoist.bearer.eA"))))
                    .isEqualTo(401);
            assertThat(server.err() + server.out() + owner.get("/metrics").text())
                    .doesNotContain("s3cret");
        }
    }

    @Test
    void onLoopbackAForeignHostOrOriginIsRefused() throws IOException {
        try (Jar server =
                Jar.serve(folder, Map.of("HOIST_ALLOW_HOST", "proxy.test"), "--allow-origin", "http://app.test")) {
            Api api = server.api();
            api.send("GET", "/v1/models", "Origin", server.url().toString()).expect(200);
            for (String origin : List.of("http://site.test", "null", "http://127.0.0.1:1")) {
                api.send("POST", "/v1/sessions", "Origin", origin).refused(403, "forbidden");
                assertThat(Api.refusal(() -> api.open("/v1/stream", builder -> builder.header("Origin", origin))))
                        .isEqualTo(403);
            }
            api.open("/v1/stream", builder -> builder.header("Origin", "http://app.test"))
                    .close();
            Map<String, Integer> hosts = Map.of(
                    "localhost:8080",
                    200,
                    "[::1]",
                    200,
                    "proxy.test",
                    200,
                    "site.test",
                    403,
                    "127.0.0.1.site.test",
                    403);
            for (Map.Entry<String, Integer> host : hosts.entrySet()) {
                try (RawSocket socket = new RawSocket(server.url(), "/v1/models", "Host: " + host.getKey())) {
                    assertThat(socket.readUntil("\r\n")).as(host.getKey()).startsWith("HTTP/1.1 " + host.getValue());
                }
            }
        }
    }

    @Test
    void tlsServesRequestsAndSockets() throws Exception {
        Path keys = folder.resolve("keys.p12");
        assertThat(new ProcessBuilder(
                                Jar.tool("keytool"),
                                "-genkeypair",
                                "-alias",
                                "a",
                                "-keyalg",
                                "RSA",
                                "-dname",
                                "CN=localhost",
                                "-ext",
                                "san=ip:127.0.0.1",
                                "-keystore",
                                keys.toString(),
                                "-storepass",
                                "password")
                        .start()
                        .waitFor())
                .isZero();
        KeyStore store = KeyStore.getInstance(keys.toFile(), "password".toCharArray());
        writePem("cert.pem", "CERTIFICATE", store.getCertificate("a").getEncoded());
        writePem(
                "key.pem",
                "PRIVATE KEY",
                store.getKey("a", "password".toCharArray()).getEncoded());
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);

        Map<String, String> environment = Map.of("HOIST_TOKEN", TOKEN);
        try (Jar server = Jar.serve(folder, environment, "--tls-cert", "cert.pem", "--tls-key", "key.pem")) {
            assertThat(server.url()).hasScheme("https");
            String session = new Api(
                            server.url(),
                            TOKEN,
                            HttpClient.newBuilder().sslContext(context).build())
                    .session(Examples.WALK);
            Files.writeString(folder.resolve("ticks.csv"), "y\n1\n");
            Jar.Result result = new Jar(
                            folder,
                            environment,
                            List.of(),
                            List.of("stream", server.url() + session, "ticks.csv", "--tls-ca", "cert.pem"))
                    .finish();
            assertThat(result.status()).as(result.err()).isZero();
            Examples.assertMoments(Examples.parse(result.out()).at("/outputs/x"), 0.5, 0.5);
        }
    }

    private void writePem(String name, String label, byte[] bytes) throws IOException {
        Files.writeString(
                folder.resolve(name),
                "-----BEGIN " + label + "-----\n"
                        + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes) + "\n-----END " + label
                        + "-----\n");
    }
}
