package dev.hoist.service.session;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.support.Examples;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected texts are those of the first release, with the settings that came later. */
class SessionSettingsTest {
    private static SessionSettings parse(String request) {
        return SessionSettings.parse(
                SessionSettings.request(Examples.json(request).getBytes(UTF_8)));
    }

    @Test
    void absentAndNullSettingsGetTheirDefaultsAndAreWrittenInOneOrder() {
        assertThat(JsonRecords.text(parse("{'durable':null,'seed':3.0,'id':'s','model':'m'}")))
                .isEqualTo(Examples.json(
                        "{'model':'m','entry':null,'params':{},'method':'ssi','fallback':null,'particles':1000,'seed':3,"
                                + "'resample_threshold':0.5,'quantiles':[],'covariance':false,'predictions':false,"
                                + "'require_exact':false,'durable':true,'idle_ttl_seconds':null}"));
    }

    @Test
    void aSessionThatWasStoredWithoutAFallbackDraws() {
        assertThat(parse("{'model':'m'}").options().fallback().id()).isEqualTo("auto");
        assertThat(SessionSettings.parse(Examples.json("{'model':'m'}")).fallback())
                .isEqualTo("draw");
        assertThat(SessionSettings.parse(Examples.json("{'model':'m','fallback':'auto'}"))
                        .fallback())
                .isEqualTo("auto");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{} | model must be a string, but is absent",
                "{'model':null,'durable':1} | model must be a string, but is null",
                "{'model':'m','durable':'true'} | durable must be true or false, but is the string 'true'",
                "{'model':'m','particles':1.5} | particles must be a whole number of at least 1, but is 1.5",
                "{'model':'m','idle_ttl_seconds':0} | idle_ttl_seconds must be a whole number from 1 to 1000000000000, but is 0",
                "{'model':'m','quantiles':[null]} | quantiles must be an array of numbers, but is an array",
                "{'model':'m','params':{'q':null}} | the parameter 'q' cannot be null",
                "{'covariance':0,'resample_threshold':1e999} | resample_threshold must be from 0 to 1, but is Infinity",
                "{'method':'x','seed':[]} | seed must be a whole number of 64 bits, but is an array",
                "{'seed':[],'sead':1} | 'sead' is not a field; the fields are model, id, entry, params, method, fallback, particles, seed,"
                        + " resample_threshold, quantiles, covariance, predictions, require_exact, durable, idle_ttl_seconds",
            })
    void theFirstFaultIsNamed(String request, String message) {
        assertThatThrownBy(() -> parse(request)).hasMessage(message);
    }
}
