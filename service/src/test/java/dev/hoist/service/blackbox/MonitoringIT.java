package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Ports;
import dev.hoist.service.support.Program;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be tried of service/ops and docker-compose.yml without a container. */
class MonitoringIT {
    private static final Path OPS = Path.of("ops").toAbsolutePath();
    private static final Path COMPOSE = Path.of("../docker-compose.yml").toAbsolutePath();
    private static final String TOKEN = "s3cret";
    private static final Pattern SELECTOR = Pattern.compile("\\w+\\{[^}]*}");

    @TempDir
    Path folder;

    @Test
    void everyQueryOfTheDashboardAndTheAlertsFindsData() throws IOException {
        String program = Program.needed("prometheus");
        List<String> waiting = new ArrayList<>(queries());
        assertThat(waiting).hasSizeGreaterThan(20);
        Map<String, String> environment = Map.of("HOIST_TOKEN", TOKEN, "HOIST_PORT", "0");
        // A small young generation brings on the collections that one panel shows.
        try (Jar server = new Jar(folder, environment, List.of("-Xmx256m", "-Xmn4m"), List.of("serve"))) {
            Api hoist = new Api(server.url(), TOKEN);
            String session = hoist.create("nile");
            String address = "127.0.0.1:" + Ports.free();
            List<String> command =
                    List.of(program, "--config.file=" + configuration(hoist.base()), "--web.listen-address=" + address);
            try (Program prometheus = new Program(folder, Map.of(), command)) {
                Eventually.holds(
                        "Prometheus starts",
                        () -> prometheus.output().contains("ready to receive") || !prometheus.running());
                assertThat(prometheus.running()).as(prometheus.output()).isTrue();
                Api queries = new Api(URI.create("http://" + address), null);
                try {
                    Eventually.holds("every query finds data", () -> {
                        hoist.post(session + "/ticks", "[{'inputs':{'flow':1000}},{'inputs':{'flo':1}}]");
                        while (!waiting.isEmpty() && findsData(queries, waiting.get(0))) {
                            waiting.remove(0);
                        }
                        return waiting.isEmpty();
                    });
                } catch (AssertionError e) {
                    throw new AssertionError("no data for " + waiting.get(0), e);
                }
            }
        }
    }

    /** The panels' queries as Grafana would send them, and each series that its menu or an alert reads. */
    private static List<String> queries() throws IOException {
        JsonNode dashboard = Examples.parse(Files.readString(OPS.resolve("grafana/dashboards/hoist.json")));
        List<String> queries = new ArrayList<>();
        for (String query : dashboard.findValuesAsText("expr")) {
            queries.add(query.replace("$__rate_interval", "1m").replace("$model", ".*"));
        }
        String others = dashboard.at("/templating/list/0/query").asText()
                + Files.readString(OPS.resolve("prometheus/alerts.yml"));
        SELECTOR.matcher(others).results().map(MatchResult::group).forEach(queries::add);
        return queries;
    }

    /** The shipped configuration, with this server's address, a faster scrape, and no names to look up. */
    private Path configuration(URI server) throws IOException {
        Files.copy(OPS.resolve("prometheus/alerts.yml"), folder.resolve("alerts.yml"));
        Path token = Files.writeString(folder.resolve("token"), TOKEN);
        return Files.writeString(
                folder.resolve("prometheus.yml"),
                Files.readString(OPS.resolve("prometheus/prometheus.yml"))
                        .replaceFirst("(?m)^ *dns_sd_configs:\n.*\n", "")
                        .replace("/tmp/hoist-token", token.toString())
                        .replace("hoist:8080", server.getAuthority())
                        .replace("scrape_interval: 5s", "scrape_interval: 1s"));
    }

    private static boolean findsData(Api prometheus, String query) {
        JsonNode result = prometheus
                .sendUnchecked(
                        "GET",
                        "/api/v1/query?query=" + URLEncoder.encode(query, UTF_8),
                        HttpRequest.BodyPublishers.noBody())
                .expect(200)
                .json()
                .at("/data/result");
        return !result.isEmpty() && !result.at("/0/value/1").asText().matches("NaN|[+-]Inf");
    }

    @Test
    void eachAlertFiresWhenItShould() {
        String promtool = Program.needed("promtool");
        Path rules = OPS.resolve("prometheus");
        Program.run(rules, Map.of(), promtool, "check", "config", "--syntax-only", "prometheus.yml")
                .succeeded();
        Program.run(rules, Map.of(), promtool, "check", "rules", "alerts.yml").succeeded();
        Program.run(rules, Map.of(), promtool, "test", "rules", "alerts.test.yml")
                .succeeded();
    }

    @Test
    void composeNeedsATokenAndPublishesOnlyOnLoopback() throws IOException {
        String[] config = {
            Program.needed("docker-compose"),
            "--env-file",
            Files.createFile(folder.resolve("empty.env")).toString(),
            "--profile",
            "cluster",
            "-f",
            COMPOSE.toString(),
            "config"
        };
        assertThat(Program.run(folder, Map.of("HOIST_TOKEN", TOKEN), config).succeeded())
                .contains(TOKEN, "HOIST_CLUSTER_HOST: peer3", "postgresql://hoist@postgres");
        Program.Result without = Program.run(folder, Map.of(), config);
        assertThat(without.status()).isNotZero();
        assertThat(without.output()).contains("put HOIST_TOKEN in .env");

        for (JsonNode service : new YAMLMapper().readTree(COMPOSE.toFile()).get("services")) {
            assertThat(service.path("ports"))
                    .allMatch(port -> port.asText().matches("127.0.0.1:\\d+:(8080|9090|3000)"));
            for (JsonNode volume : service.path("volumes")) {
                if (volume.asText().startsWith("./")) {
                    assertThat(COMPOSE.resolveSibling(volume.asText().replaceFirst(":.*", "")))
                            .isDirectory();
                }
            }
        }
    }

    @Test
    void theImagesHealthCheckFollowsTheServer() {
        String[] check = {Program.needed("bash"), OPS.resolve("hoist-health").toString()};
        Map<String, String> environment;
        try (Jar server = Jar.serve(folder, Map.of("HOIST_TOKEN", TOKEN))) {
            environment = Map.of("HOIST_PORT", String.valueOf(server.url().getPort()));
            Program.run(folder, environment, check).succeeded();
        }
        assertThat(Program.run(folder, environment, check).status()).isNotZero();
    }
}
