package dev.hoist.compile;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InitialisationTest {
    private static String model(String body) {
        return "let node delay v = pre v let proba m ((c : bool), (x : float), (l : float list)) = " + body;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0. -> pre x",
                "0. -> delay x",
                "0. -> last x",
                "0. -> pre (0. -> pre x)",
                "0. -> if pre c then 1. else pre x",
                "sample (gaussian (0., 1.)) -> sample (gaussian (pre x, 1.))",
                "sample (gaussian ((0., 1.) -> (pre x, 1.)))",
                "a where rec a, _ = (x, x) -> (x, pre (pre x))",
                "let p = pre x in present c -> (0. -> p) else 0.",
                "let p = pre x in reset 0. -> p every c",
                "reset 0. -> pre x every c",
                "[] -> List.filter (fun v -> v > 0.) (pre l)",
                "let p = pre x in l -> List.map (fun v -> v +. p) l",
                "get (buffer (2, x), 1)",
                "h where rec init h = 0. and present c -> do h = x done",
                "h where rec present c -> do h = x done else do h = 0. done"
            })
    void aValueThatIsAlwaysThereIsAccepted(String body) {
        assertThat(Sources.compile(model(body)).outputs()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pre x",
                "last x",
                "pre x -> 0.",
                "0. -> pre (pre x)",
                "0. -> 0. -> delay (delay x)",
                "0. fby pre x",
                "if c then 0. else pre x",
                "0. -> present c -> pre x else 0.",
                "0. -> present pre c -> 1. else 0.",
                "0. -> reset pre x every c",
                "0. -> reset x every pre c where rec _ = reset factor (0. fby x) every pre c",
                "observe (gaussian (pre x, 1.), x)",
                "factor (pre x)",
                "s where rec init s = pre x",
                "0. -> get (buffer (2, pre x), 1)",
                "0. -> h where rec present c -> do h = x done",
                "List.iter (fun v -> factor v) (pre l)",
                "let p = pre x in l -> List.filter (fun v -> v > p) l",
                "l -> List.map (fun v -> present v > 0. -> v else 0.) [pre x]"
            })
    void aNonValueThatCanEscapeIsRefused(String body) {
        assertThat(Sources.refusal(model(body)).getMessage()).containsAnyOf("has no value at", "before there is one");
    }
}
