package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.hoist.service.catalog.BundledModels;
import dev.hoist.service.support.Examples;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The console in a real browser, on a server with a token. The screenshots are left in target/screenshots. */
class ConsoleIT {
    /** Its base64 has a plus, a slash and padding, none of which a subprotocol may hold. */
    private static final String TOKEN = "~~~???s3cret!";

    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String WALK = """
            let noise = 1.
            let proba walk y = x where
              rec x = sample (gaussian ((0. -> pre x), 1.))
              and () = observe (gaussian (x, noise), y)
            """;
    private static final String CHARTS = ".chart h3";
    /** The names of the plots that have nothing on them but their grid, which is light. */
    private static final String BLANK_CHARTS = """
            return [...document.querySelectorAll('.chart')].filter(chart => {
              const over = chart.querySelector('.u-over');
              const { data } = chart.querySelector('canvas').getContext('2d')
                .getImageData(over.offsetLeft, over.offsetTop, over.offsetWidth, over.offsetHeight);
              return !data.some((green, i) => i % 4 === 1 && green < 150 && data[i + 2] > 100);
            }).map(chart => chart.querySelector('h3').textContent)
            """;

    @TempDir
    static Path folder;

    private static Browser browser;
    private static Jar server;
    private static Api api;

    @BeforeAll
    static void startAndSignIn() {
        server = Jar.serve(folder, Map.of("HOIST_TOKEN", TOKEN));
        browser = new Browser(folder);
        api = new Api(server.url(), TOKEN);
        browser.open(api.base());
        browser.type("#token", "wrong" + Keys.ENTER);
        browser.awaitText("#token-wrong", "refused");
        browser.screenshot("token");
        browser.type("#token", TOKEN + Keys.ENTER);
        browser.awaitText("#signature", "flow");
    }

    @AfterEach
    void nothingWentWrongUnseen() {
        assertThat(browser.faults()).isEmpty();
    }

    @AfterAll
    static void stop() {
        server.close();
        if (browser != null) {
            browser.close();
        }
    }

    private static void openModel(String name) {
        browser.open(api.base().resolve("/#/models/" + name));
        browser.find("#run:enabled");
    }

    private static void awaitRun(int ticks) {
        browser.awaitText(".figure-step", ticks + " of " + ticks);
        browser.awaitText("#run", "Run");
    }

    private static Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    /** The cells, with each number in one spelling. */
    private static List<List<String>> cells(String csv) throws IOException {
        return CSVFormat.RFC4180.parse(new StringReader(csv)).stream()
                .map(row -> row.stream()
                        .map(cell -> cell.matches("-?\\d[\\d.eE+-]*")
                                ? String.valueOf(Double.parseDouble(cell))
                                : cell.replaceAll("\\.0\\b", ""))
                        .toList())
                .toList();
    }

    @Test
    void oneKeyPressPlotsTheNileAtAnyWidth() {
        openModel("");
        browser.paced(true);
        browser.screenshot("welcome");
        for (int i = 0; i < 6; i++) {
            browser.focused().sendKeys(Keys.TAB);
        }
        browser.focused().sendKeys(Keys.ENTER);
        awaitRun(100);

        // The scalar Kalman filter's fixed point, which the variance has long reached by 1970.
        double predicted = (1469.1 + Math.sqrt(1469.1 * 1469.1 + 4 * 1469.1 * 15099)) / 2;
        double half = 1.6448536 * Math.sqrt(predicted - 1469.1);
        browser.awaitText(".chart:first-child .u-legend", "1970");
        List<String> legend = browser.texts(".chart:first-child .u-value");
        assertThat(legend.get(1)).as("the reading shares the plot").isEqualTo("740");
        double mean = Double.parseDouble(legend.get(2));
        assertThat(Double.parseDouble(legend.get(3).replaceFirst(".* to ", "")) - mean)
                .isBetween(half - 0.01, half + 0.01);
        assertThat(browser.texts(CHARTS)).containsExactly("level", "flow", "residuals", "log likelihood");
        assertThat(browser.texts(".figures .badge.good")).containsExactly("exact", "fits the data");
        List<String> flow = browser.texts(".chart:nth-child(2) .u-value");
        assertThat(Double.parseDouble(flow.get(3).replaceFirst(".* to ", "")) - Double.parseDouble(flow.get(2)))
                .as("the predicted band")
                .isCloseTo(1.6448536 * Math.sqrt(predicted + 15099), within(0.01));
        browser.script("document.activeElement.blur()");
        browser.resize(1620, 1024);
        browser.screenshot("console");

        browser.resize(360, 1700);
        browser.screenshot("narrow");
        assertThat(browser.script("return document.documentElement.scrollWidth"))
                .isEqualTo(360L);
    }

    private static double constant(String name) {
        return Double.parseDouble(
                browser.find("#parameters [name=" + name + "]").getDomProperty("value"));
    }

    /** The expected values are those that statsmodels gives. */
    @Test
    void fitFindsTheNilesVariancesAndTheSwitchSmooths() {
        openModel("nile");
        browser.type("#parameters [name=drift]", "1");
        browser.type("#parameters [name=noise]", "1");
        browser.click("#fit");
        awaitRun(100);
        assertThat(constant("drift")).isCloseTo(1469.1, withinPercentage(1));
        assertThat(constant("noise")).isCloseTo(15099, withinPercentage(1));
        assertThat(browser.text("#fit-card .badge")).isEqualTo("converged");
        assertThat(browser.texts("#fit-card td:last-child")).hasSize(2).allMatch(error -> error.startsWith("± "));
        assertThat(browser.text(".verdict")).isEqualTo("fits the data");

        browser.find("[name=smoothed]").sendKeys(Keys.SPACE);
        browser.awaitText(".chart:first-child .u-legend", "smoothed");
        assertThat(Examples.parse(browser.download(".download-jsonl", "nile-smoothed.jsonl"))
                        .at("/outputs/level/mean")
                        .doubleValue())
                .as("the level in 1871")
                .isCloseTo(1111.2, within(0.5));
        browser.script("document.activeElement.blur()");
        browser.resize(1620, 768);
        browser.screenshot("fit");
        browser.resize(360, 1700);
        browser.screenshot("fit-narrow");
        assertThat(browser.script("return document.documentElement.scrollWidth"))
                .isEqualTo(360L);

        browser.click("#fit-write");
        browser.find("#revert");
        assertThat(browser.find("#source").getDomProperty("value")).doesNotContain("1469.1 ");
        assertThat(constant("drift")).isCloseTo(1469.1, withinPercentage(1));
        browser.click("#revert");
    }

    @Test
    void theNilesVariancesOnARoomAreCalledOutUntilTheyAreFitted() throws IOException {
        Random random = new Random(1);
        openModel("nile");
        browser.choose(file(
                "room.csv",
                Stream.generate(() -> "\n" + (21 + 0.3 * random.nextGaussian()))
                        .limit(80)
                        .collect(Collectors.joining("", "flow", ""))));
        awaitRun(80);
        browser.awaitFrames();
        assertThat(browser.text(".verdict")).isEqualTo("does not fit the data");
        assertThat(browser.texts(".figures .badge.good")).isEmpty();
        assertThat(browser.text(".findings .error")).startsWith("flow: ");
        browser.screenshot("misfit");

        browser.click("#fit");
        browser.awaitText(".verdict", "fits the data");
        assertThat(constant("noise")).isBetween(0.05, 0.15);
        browser.screenshot("room");
        browser.click("#fit-undo");
        browser.awaitText(".verdict", "does not fit");
        assertThat(constant("noise")).isEqualTo(15099);

        // A stuck sensor's likelihood has no maximum.
        browser.choose(file("stuck.csv", "flow" + "\n5".repeat(30)));
        awaitRun(30);
        browser.click("#fit");
        browser.awaitText("#fit-card .badge.error", "did not converge");
        assertThat(browser.text("#fit-card .message.error")).isNotEmpty();
        awaitRun(30);
        browser.screenshot("not-converged");
    }

    @Test
    void aLongFitIsCancelledAndChangesNothing() throws IOException {
        api.put("/v1/models/slow", SlowWork.FITTABLE.getBytes(UTF_8)).expect(201);
        openModel("slow");
        browser.script("document.getElementById('particles').value = 10");
        browser.choose(file("slow.jsonl", "{\"y\": 1, \"load\": [1]}\n".repeat(30)));
        awaitRun(30);
        browser.script("document.getElementById('particles').value = 100000");
        browser.click("#fit");
        browser.await("the server fits", () -> api.metric("hoist_series_requests ") == 1);
        browser.find("#fit-card progress");
        browser.screenshot("fitting");
        browser.click("#fit");
        browser.await("the server has stopped", () -> api.metric("hoist_series_requests ") == 0);
        assertThat(browser.text("#fit, #run-messages, #fit-card")).isEqualTo("Fit");
        assertThat(constant("r")).isEqualTo(1);
    }

    @Test
    void everyBundledModelPlotsItsSampleAndAForecast() {
        openModel("nile");
        for (String name : BundledModels.names()) {
            browser.script(
                    "const menu = document.getElementById('model'); menu.value = arguments[0];"
                            + " menu.dispatchEvent(new Event('change'))",
                    name);
            browser.awaitText("#data :checked", name);
            browser.click("#run");
            browser.await(
                    name + " has run", () -> browser.text("#run, .figure-step").matches("Run\nstep (\\d+) of \\1"));
            browser.awaitFrames();
            assertThat(browser.text("#run-messages")).as(name).isEmpty();
            assertThat(browser.text(".verdict"))
                    .as(name)
                    .isEqualTo(name.equals("mtt") ? "not checked" : "fits the data");
            assertThat(browser.texts(CHARTS)).as(name).hasSizeGreaterThanOrEqualTo(3);
            assertThat((List<?>) browser.script(BLANK_CHARTS)).as(name).isEmpty();
            // What the tracker will see depends on how many detections there will be.
            assertThat(browser.text(".forecast").contains("No forecast"))
                    .as(name + ": " + browser.text(".forecast"))
                    .isEqualTo(name.equals("mtt"));
            if (name.equals("event-rate")) {
                assertThat(browser.find("[name=future]").getDomProperty("value"))
                        .contains("exposure");
                assertThat(browser.text(".chart:first-child .u-legend"))
                        .as("a count is not a rate")
                        .doesNotContain("count");
            }
            if (Boolean.getBoolean("hoist.screenshots")) {
                browser.screenshot("model-" + name);
            }
        }
    }

    @Test
    void theFallbackIsChosenInTheSettings() {
        openModel("gaussian-gaussian");
        String choose = "const menu = document.getElementById(arguments[0]); menu.value = arguments[1];"
                + " menu.dispatchEvent(new Event('change'))";
        try {
            browser.script(choose, "fallback", "moments");
            browser.awaitText("#plan", "moments are matched");
            browser.click("#run");
            browser.awaitText("#run-messages", "never draws");
            browser.script(choose, "method", "pf");
            browser.awaitText("#plan", "draws every variable");
            assertThat(browser.script("return document.getElementById('fallback').disabled"))
                    .isEqualTo(true);
        } finally {
            browser.script(choose, "method", "ssi");
            browser.script(choose, "fallback", "auto");
        }
    }

    @Test
    void anEditShowsItsErrorAndThenRunsOnAFileOfOnesOwn() throws IOException {
        openModel("kalman-1d");
        browser.type("#source", WALK.replace("noise)", "nois)"));
        browser.awaitText("#diagnostics", "Line 4");
        assertThat(browser.texts(".faulty .at-fault")).containsExactly("nois");
        browser.screenshot("error");
        browser.type("#source", WALK);
        browser.awaitText("#plan", "exact");
        browser.type("#parameters [name=noise]", "3.");

        browser.choose(Files.write(folder.resolve("own.csv"), "When;Q\r\n=A1;2,0\r\nb;\r\n".getBytes(UTF_16)));
        browser.awaitText("#run-messages", "Columns of the file");
        browser.type("#mapping [name=y]", "Q");
        browser.type("#tag", "when" + Keys.ENTER);
        awaitRun(2);

        // A prior of N(0, 1) and a reading of 2 with variance 3 give N(1/2, 3/4); the gap adds 1 to the variance.
        assertThat(cells(browser.download(".download-csv", "kalman-1d-edited-results.csv")))
                .extracting(row -> String.join(" ", row.subList(1, 4)))
                .containsExactly("tag x_mean x_var", "'=A1 0.5 0.75", "b 0.5 1.75");
        // The second step has no reading, so smoothing changes neither.
        browser.click("[name=smoothed]");
        browser.awaitText(".chart:first-child", "smoothed");
        assertThat(cells(browser.download(".download-csv", "kalman-1d-edited-smoothed.csv")))
                .extracting(row -> String.join(" ", row.subList(1, 4)))
                .containsExactly("tag x_mean x_var", "'=A1 0.5 0.75", "b 0.5 1.75");
        assertThat(api.get("/v1/models/kalman-1d").json().get("origin").asText())
                .isEqualTo("bundled");
    }

    @Test
    void everyKindOfOutputDownloadsAsTheCommandLinePrintsIt() throws IOException {
        Path model = file("kinds.zls", """
                type sky = Clear | Rain
                type odd = { mean : float; p : bool }
                let proba kinds y = (weather, v, n, r, seen) where
                  rec wet = sample (bernoulli 0.25)
                  and weather = if wet then Rain else Clear
                  and v = sample (mv_gaussian (zeros 2, eye 2))
                  and n = sample (uniform_int (1, 3))
                  and r = { mean = v.(1); p = wet }
                  and seen = [v.(0); 2.]
                  and () = observe (gaussian (v.(0), 1.), y)
                """);
        Path ticks = file("kinds.jsonl", "{\"y\": 1, \"t\": 1700000000123456789}\n{\"y\": 2, \"t\": \"a,\\\"b\"}\n");
        api.put("/v1/models/kinds", Files.readAllBytes(model)).expect(201);
        openModel("kinds");
        browser.choose(ticks);
        browser.awaitText("#run-messages", "'t'");
        browser.click("#file-options summary");
        browser.type("#tag", "t" + Keys.ENTER);
        browser.awaitText(".figure-tag", "a,\"b");
        browser.screenshot("kinds");

        String csv = browser.download(".download-csv", "kinds-results.csv");
        Jar.Result run =
                Jar.run(folder, "run", "kinds.zls", "kinds.jsonl", "--tag=t", "--format=csv", "--quantiles=0.05,0.95");
        assertThat(cells(csv)).hasSize(3).isEqualTo(cells(run.out()));
        assertThat(browser.download(".download-jsonl", "kinds-results.jsonl")).contains("1700000000123456789");
    }

    @Test
    void aDroppedFileStopsAtItsBadTickAndNamesTheLine() {
        openModel("event-rate");
        browser.script("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([arguments[0]], arguments[1]));
                document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
                """, "exposure,count\n" + "1,2\n".repeat(70) + "-1,2\n" + "1,2\n".repeat(129), MARKUP);
        browser.awaitText("#run-messages .error", MARKUP + ": line 72");
        browser.awaitText(".figure-step", "70 of 200");
        assertThat(browser.text(".faulty")).contains("poisson");
        String link = browser.find(".forecast a").getDomAttribute("href");
        assertThat(api.step(link.replace("#", "/v1"))).isEqualTo(70);
    }

    @Test
    void anotherClientsSessionIsWatchedResetAndDeleted() {
        String session = api.create("wheels", "'id':'robot:7'", "'seed':9007199254740993");
        String tick = "{'inputs':{'left_rate':-1,'right_rate':3},'tag':'" + MARKUP + "'}";
        browser.open(api.base().resolve("/#/sessions"));
        browser.find("a[href$='robot:7']");
        browser.screenshot("sessions");
        browser.click("a[href$='robot:7']");
        browser.awaitText("#connection", "watching");
        for (int i = 0; i < 12; i++) {
            api.post(session + "/ticks", tick).expect(200);
        }
        browser.awaitText(".figure-step", "12");
        browser.awaitText("#state", "step 12");
        assertThat(browser.text(".figure-tag b")).isEqualTo(MARKUP);
        assertThat(browser.texts("main img")).isEmpty();
        assertThat(browser.text("#session-settings")).contains("9007199254740993");
        assertThat(browser.texts(".graph g text:first-of-type")).containsExactlyInAnyOrder("vel", "omega");
        assertThat(browser.texts(".graph .edge")).hasSize(1);
        assertThat(browser.text("#session .chart .u-legend")).contains("± 1.64 sd");
        browser.screenshot("session");
        browser.resize(360, 1500);
        browser.screenshot("session-narrow");
        assertThat(browser.script("return document.documentElement.scrollWidth"))
                .isEqualTo(360L);

        browser.click("#reset");
        browser.click("#confirm");
        browser.awaitText("#session-results", "Waiting");
        assertThat(api.step(session)).isZero();
        api.post(session + "/ticks", tick).expect(200);
        browser.await(
                "the new epoch is plotted", () -> browser.text(".figure-step b").equals("1"));

        browser.click("#delete");
        browser.click("#confirm");
        browser.find("#sessions");
        api.get(session).refused(404, "unknown_session");
    }

    @Test
    void aSessionWithDamagedSettingsIsNamedAndCanBeDeleted() throws SQLException {
        String session = api.create("nile", "'id':'torn'");
        DamagedSessionsIT.change(folder, "UPDATE sessions SET settings = '{\"" + MARKUP + "' WHERE id = 'torn'");
        browser.open(api.base().resolve("/#/sessions"));
        browser.awaitText("#damaged-sessions", "its settings are damaged");
        assertThat(browser.texts("main img")).isEmpty();
        browser.click("#damaged-sessions a");
        browser.click("#delete");
        browser.click("#confirm");
        browser.find("#sessions");
        api.get(session).refused(404, "unknown_session");
    }

    @Test
    void theApiReferenceShowsTheRoutes() {
        browser.open(api.base().resolve("/docs"));
        browser.awaitText(".opblock-summary-path", "/v1/check");
        browser.screenshot("docs");
    }

    @Test
    void onlyTheConsolesOwnFilesAreServedWithoutTheToken() {
        Api stranger = server.api();
        var none = java.net.http.HttpRequest.BodyPublishers.noBody();
        assertThat(stranger.sendUnchecked("GET", "/", none).response().headers().firstValue("Content-Security-Policy"))
                .hasValueSatisfying(policy ->
                        assertThat(policy).startsWith("default-src 'none'").doesNotContain("unsafe"));
        api.put("/v1/models/private", WALK.getBytes(UTF_8)).expect(201);
        assertThat(stranger.sendUnchecked("GET", "/console/samples", none).text())
                .contains("nile")
                .doesNotContain("private");
        for (String path : List.of("samples/private", "lib/other.js", "..%2Fhoist%2Fmodels%2Fnile.zls", "")) {
            stranger.get("/console/" + path).refused(404, "not_found");
        }
    }
}
