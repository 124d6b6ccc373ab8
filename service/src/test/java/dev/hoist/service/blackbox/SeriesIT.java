package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import dev.hoist.service.support.Mutations;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The routes that fit, smooth and assess a whole series. */
@ExtendWith(Target.class)
class SeriesIT {
    private static final String NOISE = """
            let centre = 1.
            let spread = 1.
            let proba noise y = centre where
              rec () = observe (gaussian (centre, spread), y)
            """;
    private static final String TWO_TICKS = "[{'inputs':{'y':1},'tag':'a'},{'inputs':{'y':2},'tag':'b'}]";

    private static Api.Reply post(Api api, String path, byte[] body, String... headers) {
        return api.send("POST", path, HttpRequest.BodyPublishers.ofByteArray(body), headers);
    }

    private static List<JsonNode> lines(Api api, String path, String body) {
        return post(api, path, Examples.json(body).getBytes(UTF_8), "Accept", "application/x-ndjson")
                .expect(200)
                .text()
                .lines()
                .map(Examples::parse)
                .toList();
    }

    private static String column(String name, DoubleStream values) {
        return values.mapToObj(String::valueOf).collect(Collectors.joining("\n", name + "\n", "\n"));
    }

    /** The states have the precision matrix [[3, -1], [-1, 2]], and the readings 1 and 2 are their information vector. */
    @Test
    void everyFormOfTheSameTicksIsSmoothedAlike(Api api) {
        String smooth = "/v1/models/" + api.upload(WALK) + "/smooth";
        JsonNode answer = api.post(smooth, TWO_TICKS).expect(200).json();
        assertMoments(answer.at("/posteriors/0/outputs/x"), 0.8, 0.4);
        assertMoments(answer.at("/posteriors/1/outputs/x"), 1.4, 0.6);
        assertThat(answer.findValuesAsText("tag")).containsExactly("a", "b");
        assertThat(answer.get("log_likelihood").doubleValue())
                .isCloseTo(-Math.log(2 * Math.PI) - 0.5 * Math.log(5) - 0.7, within(1e-12));

        assertThat(List.of(
                        api.post(smooth, "{'ticks':" + TWO_TICKS + "}\n"),
                        api.post(smooth, "\uFEFF{\n'method':'ssi',\n'ticks':" + TWO_TICKS + ",\n'seed':1}"),
                        api.post(smooth + "?tag=t", "{'y':1,'t':'a'}\n{'y':2,'t':'b'}"),
                        post(api, smooth + "?tag=t&map=y%3DQ", "t;Q\r\na;1,0\r\nb;2,0\r\n".getBytes(UTF_16))))
                .allSatisfy(reply ->
                        assertThat(reply.expect(200).json().get("posteriors")).isEqualTo(answer.get("posteriors")));

        List<JsonNode> lines = lines(api, smooth, TWO_TICKS);
        assertThat(lines.get(0).get("stage").asText()).isEqualTo("filtering");
        assertThat(lines.subList(lines.size() - 3, lines.size() - 1))
                .containsExactlyElementsOf(answer.get("posteriors"));
        assertThat(lines.get(lines.size() - 1).get("type").asText()).isEqualTo("smoothed");
    }

    /** With r = 3 one reading of 2 is predicted as N(0, 4), and gives N(1/2, 3/4). */
    @Test
    void settingsAreTakenFromTheBodyOrTheUrl(Api api) {
        String smooth = "/v1/models/" + api.upload(WALK) + "/smooth";
        JsonNode inBody = api.post(
                        smooth,
                        "{'params':{'r':3},'quantiles':[0.5,0.9],'predictions':true,'ticks':[{'inputs':{'y':2}}]}")
                .expect(200)
                .json();
        assertMoments(inBody.at("/posteriors/0/outputs/x"), 0.5, 0.75);
        assertMoments(inBody.at("/posteriors/0/predicted/y"), 0, 4);
        assertThat(inBody.at("/posteriors/0/predicted/y/z").doubleValue()).isCloseTo(1, within(1e-12));
        assertThat(inBody.at("/posteriors/0/outputs/x/quantiles/0").doubleValue())
                .isCloseTo(0.5, within(1e-6));
        JsonNode inUrl = api.post(smooth + "?params=%7B%22r%22:3%7D&quantiles=0.5,0.9&predictions=true", "y,z\n2,1")
                .expect(200)
                .json();
        assertThat(inUrl.get("posteriors")).isEqualTo(inBody.get("posteriors"));
        assertThat(inUrl.get("notices").toString()).contains("'z'");
    }

    @Test
    void aFitGivesTheMeanAndTheVarianceOfPlainNoise(Api api) {
        int n = 60;
        double[] y = DoubleStream.generate(new Random(1)::nextGaussian)
                .limit(n)
                .map(z -> 20 + 3 * z)
                .toArray();
        double mean = DoubleStream.of(y).sum() / n;
        double variance = DoubleStream.of(y).map(v -> (v - mean) * (v - mean)).sum() / n;
        String path = "/v1/models/" + api.upload(NOISE) + "/fit";
        String file = column("y", DoubleStream.of(y));

        JsonNode fit = api.post(path, file).expect(200).json();
        assertThat(fit.get("converged").asBoolean()).isTrue();
        assertThat(fit.at("/params/centre").doubleValue()).isCloseTo(mean, withinPercentage(0.01));
        assertThat(fit.at("/params/spread").doubleValue()).isCloseTo(variance, withinPercentage(0.1));
        assertThat(fit.at("/standard_errors/centre").doubleValue())
                .isCloseTo(Math.sqrt(variance / n), withinPercentage(1));
        assertThat(fit.at("/standard_errors/spread").doubleValue())
                .isCloseTo(variance * Math.sqrt(2.0 / n), withinPercentage(1));
        double best = -0.5 * n * (Math.log(2 * Math.PI * variance) + 1);
        assertThat(fit.get("log_likelihood").doubleValue()).isCloseTo(best, within(1e-4));
        assertThat(fit.at("/verdict/status").asText()).isEqualTo("ok");
        assertThat(api.post("/v1/models/" + api.upload(fit.get("source").asText()) + "/assess", file)
                        .json()
                        .get("log_likelihood")
                        .doubleValue())
                .isCloseTo(best, within(1e-4));

        List<JsonNode> lines = lines(api, path + "?fit=spread", file);
        assertThat(lines.get(0).get("passes").asInt()).isPositive();
        JsonNode params = lines.get(lines.size() - 1).get("params");
        assertThat(params.fieldNames()).toIterable().containsExactly("spread");
        assertThat(params.get("spread").doubleValue())
                .isCloseTo(variance + (mean - 1) * (mean - 1), withinPercentage(0.1));
    }

    @Test
    void theNilesVariancesDoNotFitARoom(Api api) {
        Random random = new Random(2);
        String room = column(
                "flow",
                DoubleStream.generate(() -> 21 + 0.3 * random.nextGaussian()).limit(80));
        JsonNode verdict = api.post("/v1/models/nile/assess", room).expect(200).json();
        assertThat(verdict.get("status").asText()).isEqualTo("misfit");
        assertThat(verdict.get("findings").findValuesAsText("code")).contains("too_small");
        List<JsonNode> lines = lines(api, "/v1/models/nile/assess", room);
        assertThat(lines.get(lines.size() - 1).get("findings")).isEqualTo(verdict.get("findings"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "nile/assess | `` | bad_input | empty",
                "nile/assess | [] | bad_input | no ticks",
                "nile/assess | {'flow':1} | bad_request | needs ticks",
                "nile/assess | {'ticks':'1,2'} | bad_request | ticks must be an array, but is the string '1,2'",
                "nile/assess | {'ticks':[{'inputs':{}} | bad_json | malformed",
                "nile/smooth | [{'inputs':{}},{'flow':1}] | bad_request | tick 2: 'flow' is not a field",
                "nile/smooth | [{'inputs':{}},{'inputs':{'flo':1}}] | unknown_input | tick 2: ",
                "nile/smooth | [{'inputs':{},'step':1},{'inputs':{},'step':3}] | bad_request | tick 2: its step is 3",
                "nile/smooth | [{'inputs':{},'session':'a'},{'inputs':{},'session':'b'}] | bad_request | session",
                "nile/smooth | {'durable':false,'ticks':[]} | bad_option | 'durable' is not a field",
                "nile/smooth | {'fit':['noise'],'ticks':[]} | bad_option | 'fit' is not a field",
                "nile/smooth?particles=many | [] | bad_option | particles must be a whole number",
                "nile/smooth?seed=1 | {'seed':2,'ticks':[]} | bad_request | both in the URL and in the body",
                "nile/smooth?tag=year | [] | bad_request | tag is for a CSV",
                "nile/fit?fitt=noise | [] | bad_request | 'fitt' is not a parameter",
                "nile/fit | {'fit':[],'ticks':[]} | bad_option | one or more",
                "nile/fit?fit=nois | [{'inputs':{'flow':1}}] | bad_option | nois",
                "absent/fit | [] | unknown_model | 'absent'",
            })
    void aWrongRequestNamesItsCause(String path, String body, String code, String cause, Api api) {
        JsonNode problem = api.post("/v1/models/" + path, body).json();
        assertThat(problem.path("code").asText()).as(problem.toString()).isEqualTo(code);
        assertThat(problem.get("message").asText()).contains(cause);
    }

    @Test
    void aTickThatTheModelRefusesIsPlacedEvenAfterTheAnswerHasBegun(Api api) {
        String path = "/v1/models/" + api.upload(Examples.UNEVEN) + "/smooth";
        String file = "dt,y\n1,1\n1,2\n-1,3\n";
        assertThat(api.post(path, file).refused(422, "bad_parameter")).startsWith("line 4 of the file: ");
        List<JsonNode> lines = lines(api, path, file);
        JsonNode error = lines.get(lines.size() - 1);
        assertThat(error.get("code").asText()).isEqualTo("bad_parameter");
        assertThat(error.get("next_step").asInt()).isEqualTo(3);
        assertThat(error.get("line").asInt()).isEqualTo(2);
    }

    @Test
    void aDamagedRequestGetsAResultOrAClearError(Api api) {
        Random random = new Random(3);
        String path = "/v1/models/" + api.upload(WALK) + "/smooth";
        byte[] valid = Examples.json("{'params':{'r':2.5},'seed':1,\n'ticks':" + TWO_TICKS + ",'covariance':true}")
                .getBytes(UTF_8);
        for (int i = 0; i < 200; i++) {
            byte[] body = Mutations.of(valid, random);
            Api.Reply reply = post(api, path, body);
            assertThat(reply.status()).as(new String(body, UTF_8)).isLessThan(500);
            assertThat(reply.text()).doesNotContain("Exception", "java.", "com.fasterxml");
        }
    }
}
