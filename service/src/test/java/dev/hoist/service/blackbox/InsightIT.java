package dev.hoist.service.blackbox;

import static dev.hoist.service.support.Examples.VOLATILITY;
import static dev.hoist.service.support.Examples.WALK;
import static dev.hoist.service.support.Examples.assertMoments;
import static dev.hoist.service.support.Examples.tick;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hoist.service.support.Examples;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What a user can ask beyond a mean: plans, draws, state, quantiles, covariance, forecasts and warnings. */
@ExtendWith(Target.class)
class InsightIT {
    private static final double NORMAL_95 = 1.6448536269514722;

    @Test
    void thePlanAndTheSessionSayWhatIsDrawn(Api api) {
        String walk = api.upload(WALK);
        assertThat(api.get("/v1/models/" + walk).json().at("/plan/verdict").asText())
                .isEqualTo("exact");
        assertThat(api.get("/v1/models/" + walk + "?method=pf")
                        .json()
                        .at("/plan/verdict")
                        .asText())
                .isEqualTo("drawn");
        String model = api.upload(VOLATILITY);
        JsonNode variable = api.get("/v1/models/" + model).json().at("/plan/variables/0");
        assertThat(variable.get("name").asText()).isEqualTo("x");
        assertThat(variable.get("verdict").asText()).isEqualTo("drawn");
        assertThat(variable.get("reason").asText()).contains("exp");

        api.post("/v1/sessions", "{'model':'" + model + "','require_exact':true}")
                .refused(422, "would_sample");
        String session = api.create(model);
        assertThat(api.get(session).json().get("sampled")).isEmpty();
        assertThat(api.post(session + "/ticks", tick(1)).json().get("ess").doubleValue())
                .isBetween(1.0, 1000.0);
        assertThat(api.get(session).json().get("sampled").findValuesAsText("name"))
                .containsExactly("x");
    }

    @Test
    void requireExactFailsOnlyTheTickThatWouldDraw(Api api) {
        String source = """
                let proba sometimes (rough, y) = x where
                  rec x = sample (gaussian (0., 1.))
                  and () = present rough -> observe (gaussian (0., exp x), y) else observe (gaussian (x, 1.), y)
                """;
        try (Wire wire = api.open(api.session(source, "'require_exact':true") + "/stream")) {
            assertThat(wire.ask("{'inputs':{'rough':true,'y':1}}").get("code").asText())
                    .isEqualTo("would_sample");
            assertMoments(wire.ask("{'inputs':{'rough':0,'y':1}}").at("/outputs/x"), 0.5, 0.5);
        }
    }

    @Test
    void theStateListsWhatIsStillSymbolic(Api api) {
        String session = api.session(WALK);
        api.post(session + "/ticks", tick(1));
        JsonNode variables = api.get(session + "/state").json().get("variables");
        assertThat(variables).hasSize(1);
        assertThat(variables.at("/0/distribution").asText()).contains("gaussian", "0.5");
    }

    @Test
    void everyKindOfOutputHasItsShape(Api api) {
        String source = """
                type mode = Off | On
                type point = { a : float; b : bool }
                let proba kinds y = (v, coin, k, m, p, l) where
                  rec x = sample (gaussian (1., 4.))
                  and v = [| x; 2. *. x |]
                  and coin = sample (bernoulli 0.25)
                  and k = 3
                  and m = On
                  and p = { a = y +. 0.; b = true }
                  and l = [ 1.5; 2.5 ]
                """;
        JsonNode reply;
        try (Wire wire = api.open(api.session(source, "'quantiles':[0.5,0.95]", "'covariance':true") + "/stream")) {
            reply = wire.ask(tick(7));
        }
        JsonNode outputs = reply.get("outputs");
        assertThat(outputs.at("/v/mean").toString()).isEqualTo("[1.0,2.0]");
        assertThat(outputs.at("/v/variance").toString()).isEqualTo("[4.0,16.0]");
        assertThat(outputs.at("/v/quantiles/1/0").doubleValue()).isCloseTo(2, within(1e-6));
        assertThat(outputs.at("/v/quantiles/1/1").doubleValue()).isCloseTo(2 + 4 * NORMAL_95, within(1e-6));
        assertThat(outputs.at("/coin/p").doubleValue()).isEqualTo(0.25);
        assertThat(outputs.at("/k/probs/3").doubleValue()).isEqualTo(1);
        assertThat(outputs.at("/m/probs").toString()).isEqualTo(Examples.json("{'Off':0.0,'On':1.0}"));
        assertMoments(outputs.at("/p/a"), 7, 0);
        assertMoments(outputs.at("/l/length"), 2, 0);
        assertMoments(outputs.at("/l/items/1"), 2.5, 0);
        assertThat(reply.at("/covariance/names/1").asText()).isEqualTo("v[1]");
        assertThat(reply.at("/covariance/matrix/0/1").doubleValue()).isCloseTo(8, within(1e-12));
    }

    @Test
    void aMomentThatDoesNotExistIsNull(Api api) {
        String session = api.session("let proba cauchy y = x where rec x = sample (student_t (y, 1., 1.))");
        assertThat(api.post(session + "/ticks", tick(0)).json().at("/outputs/x").toString())
                .isEqualTo(Examples.json("{'mean':null,'variance':null}"));
    }

    @Test
    void anOutputThatEveryDrawFailsIsNullAndWarnedOf(Api api) {
        String session = api.session("""
        type size = Small | Large
        let proba roots y = (x, large, size) where
          rec x = sample (gaussian (y, 1.))
          and large = sqrt x > 1.
          and size = if large then Large else Small
        """);
        JsonNode reply = api.post(session + "/ticks", tick(-100)).json();
        assertMoments(reply.at("/outputs/x"), -100, 1);
        assertThat(reply.at("/outputs/large").toString()).isEqualTo(Examples.json("{'p':null}"));
        assertThat(reply.at("/outputs/size/probs").toString()).isEqualTo(Examples.json("{'Small':null,'Large':null}"));
        assertThat(reply.at("/warnings/0/code").asText()).isEqualTo("fault");
        assertThat(api.post(session + "/ticks", tick(100))
                        .json()
                        .at("/outputs/large/p")
                        .doubleValue())
                .isEqualTo(1);
    }

    @Test
    void aForecastPredictsOutputsAndReadings(Api api) {
        String session = api.session(WALK);
        api.post(session + "/ticks", "[" + tick(1) + "," + tick(2) + "," + tick(3) + "]");
        JsonNode forecast = api.post(session + "/forecast", "{'steps':3}")
                .expect(200)
                .json()
                .get("forecast");
        assertThat(forecast.findValuesAsText("step")).containsExactly("4", "5", "6");
        for (int ahead = 1; ahead <= 3; ahead++) {
            assertMoments(forecast.get(ahead - 1).at("/outputs/x"), 31.0 / 13, 8.0 / 13 + ahead);
            assertMoments(forecast.get(ahead - 1).at("/observations/y"), 31.0 / 13, 8.0 / 13 + ahead + 1);
        }
    }

    @Test
    void aForecastTakesTheInputsThatTheModelNeeds(Api api) {
        String session = api.session(Examples.UNEVEN);
        api.post(session + "/ticks", "{'inputs':{'dt':1,'y':1}}");
        String forecast = session + "/forecast";
        assertThat(api.post(forecast, "{'steps':2}").refused(422, "missing_input"))
                .contains("dt");
        assertMoments(api.post(forecast, "{'steps':2,'inputs':{'dt':3}}").json().at("/forecast/1/outputs/x"), 0.5, 6.5);
        assertMoments(
                api.post(forecast, "{'inputs':[{'dt':3},{'dt':10}]}").json().at("/forecast/1/outputs/x"), 0.5, 13.5);
        api.post(forecast, "{'steps':3,'inputs':[{'dt':3}]}").refused(400, "bad_request");
    }

    @Test
    void aForecastLeavesLaterRepliesAsTheyWouldHaveBeen(Api api) {
        String model = api.upload(VOLATILITY);
        List<String> replies = new ArrayList<>();
        for (boolean forecast : new boolean[] {false, true}) {
            String session = api.create(model, "'seed':3", "'particles':100");
            api.post(session + "/ticks", Examples.steps(1, 5));
            if (forecast) {
                api.post(session + "/forecast", "{'steps':4}").expect(200);
            }
            replies.add(api.post(session + "/ticks", Examples.steps(6, 10)).text());
        }
        assertThat(replies.get(1)).isEqualTo(replies.get(0));
    }

    @Test
    void theFallbackIsASettingAndShowsInThePlan(Api api) {
        String model = api.upload(VOLATILITY);
        assertThat(api.get(api.create(model)).json().get("fallback").asText()).isEqualTo("auto");
        assertThat(api.get(api.create(model, "'method':'pf'"))
                        .json()
                        .get("fallback")
                        .asText())
                .isEqualTo("draw");
        api.post("/v1/sessions", "{'model':'" + model + "','fallback':'guess'}").refused(422, "bad_option");
        api.post("/v1/sessions", "{'model':'" + model + "','method':'pf','fallback':'auto'}")
                .refused(422, "bad_option");
        assertThat(api.get("/v1/models/" + model)
                        .json()
                        .at("/plan/variables/0/reason")
                        .asText())
                .contains("approximated");
        assertThat(api.get("/v1/models/" + model + "?fallback=draw")
                        .json()
                        .at("/plan/variables/0/reason")
                        .asText())
                .doesNotContain("approximated");

        // A reading of 0 has the likelihood exp (-x / 2), which shifts a standard normal prior by -1/2.
        JsonNode reply = api.post(api.create(model, "'fallback':'moments'") + "/ticks", tick(0))
                .json();
        assertThat(reply.at("/outputs/x/mean").doubleValue()).isBetween(-0.5001, -0.4999);
        assertThat(reply.get("exact").booleanValue()).isFalse();
        assertThat(reply.get("ess").doubleValue()).isEqualTo(1000);
    }

    @Test
    void anExactModelThatDoesNotFitWarnsAndAMetricCountsIt(Api api) {
        String model = api.upload(WALK);
        JsonNode replies = api.post(
                        api.create(model) + "/ticks",
                        "[" + tick(1) + "," + tick(1) + "," + tick(1) + "," + tick(1) + "," + tick(500) + "]")
                .json();
        assertThat(replies.findValuesAsText("code")).containsExactly("misfit");
        assertThat(replies.at("/4/exact").booleanValue()).isTrue();
        assertThat(api.metric("hoist_warnings_total{code=\"misfit\",method=\"ssi\",model=\"" + model + "\""))
                .isEqualTo(1);
    }

    @Test
    void aCollapsedParameterIsWarnedOf(Api api) {
        String source = """
                let proba fixed y = mu where
                  rec init mu = sample (gaussian (0., 100.))
                  and () = observe (gaussian (mu, 0.01), y)
                """;
        JsonNode replies = api.post(
                        api.session(source, "'method':'pf'", "'particles':200", "'seed':1") + "/ticks",
                        Examples.steps(1, 200))
                .json();
        assertThat(replies.at("/199/warnings").findValuesAsText("code")).contains("collapsed");
    }
}
