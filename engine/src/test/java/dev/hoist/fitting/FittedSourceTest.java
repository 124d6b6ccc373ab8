package dev.hoist.fitting;

import static dev.hoist.fitting.Fits.fit;
import static dev.hoist.fitting.Fits.params;
import static dev.hoist.testing.Runs.series;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.FilterOptions;
import dev.hoist.Model;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The source that a fit writes. Each has {@code p} fitted to exactly 1, and the other values are the options'. */
class FittedSourceTest {
    private static void assertWritten(String before, String used, FilterOptions.Builder options, String after) {
        String model = "\nlet p = %s\nlet proba m y = (" + used + ") where () = observe (bernoulli p, y)\n";
        String written = fit(Model.compile(before + model.formatted("0.5")), options, series("y", true), "p")
                .source();
        assertThat(written).isEqualTo(after + model.formatted("1."));
        Model.compile(written).parameters().stream()
                .filter(parameter -> options.build().params().containsKey(parameter.name()))
                .forEach(parameter -> assertThat(parameter.value())
                        .isEqualTo(options.build().params().get(parameter.name())));
    }

    @Test
    void commentsAndLayoutStay() {
        assertWritten(
                "\uFEFFlet a=1_000. (* 1. \uD83C\uDF0A *) and b : float = (-. 2.)\r\nlet c = (* why *) 2. /. 7.   (* b *)",
                "a, b, c",
                params("a", -2.5e-9, "b", 3e10, "c", 0.1),
                "\uFEFFlet a=-2.5e-9 (* 1. \uD83C\uDF0A *) and b : float = (3e10)\r\nlet c = (* why *) 0.1   (* b *)");
    }

    @Test
    void anArrayKeepsItsFormWhereItCan() {
        List<List<Double>> diagonal = List.of(List.of(3.0, 0.0), List.of(0.0, 4.0));
        assertWritten(
                "let a = [| [| 1.; 0.00 |];  (* row *)\n  [| -0.; 1. |] |]\nlet b = diag [| 1.; 2. |]\nlet c = 2. $* eye 2",
                "a, b, c",
                params("a", List.of(List.of(3.0, 0.0), List.of(5.0, 4.0)), "b", diagonal, "c", diagonal),
                "let a = [| [| 3.; 0.00 |];  (* row *)\n  [| 5.; 4. |] |]\nlet b = diag [| 3.; 4. |]\n"
                        + "let c = [| [| 3.; 0. |]; [| 0.; 4. |] |]");
    }

    @Test
    void constantsThatAreDefinedTogether() {
        assertWritten(
                "let a, b = 1., -2.\nlet c, d = sqrt 4., 3.",
                "a, b, c, d",
                params("b", 7.0, "c", 8.0),
                "let a, b = 1., 7.\nlet _, d = sqrt 4., 3. let c = 8.");
    }

    @Test
    void valuesOfEveryOtherType() {
        String types = "type mode = On | Off\ntype r = { x : float; n : int }\n";
        assertWritten(
                types + "let a = 1 let b = true let c = On let d = { x = 1.; n = 2 } let e = (1., [2.])",
                "a + 0, b, c, d, e",
                params(
                        "a",
                        -3L,
                        "b",
                        false,
                        "c",
                        "Off",
                        "d",
                        Map.of("x", 0.5, "n", 3L),
                        "e",
                        List.of(2.0, List.of(1.0, 3.0))),
                types + "let a = -3 let b = false let c = Off let d = { x = 0.5; n = 3 } let e = (2., [1.; 3.])");
    }
}
