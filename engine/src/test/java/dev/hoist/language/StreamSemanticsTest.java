package dev.hoist.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.ErrorCode;
import dev.hoist.FilterOptions;
import dev.hoist.HoistException;
import dev.hoist.Model;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What models with no randomness compute. The expected streams follow from the manual's rules. */
class StreamSemanticsTest {
    private static final String PRELUDE = """
            type mode = Off | Low | High
            type point = { east : float; north : float }
            let node count () = n where rec n = 1 -> pre n + 1
            let node sum v = s where rec s = v +. (0. fby s)
            let twice f v = f (f v)
            let mode v = if v < 2. then Off else if v < 8. then Low else High
            let proba m ((x : float), (c : bool)) =
            """;

    private static final List<Double> X = List.of(1., 2., 4., 8., 16.);
    private static final List<Boolean> C = List.of(false, true, false, true, true);

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            0. -> pre x                                                       # 0 1 2 4 8
            7. fby 9. fby x                                                   # 7 9 1 2 4
            0. -> pre (3. -> pre x)                                           # 0 3 1 2 4
            let rec t = 0 fby t + 1 in t                                      # 1 2 3 4 5
            0. -> last x                                                      # 0 1 2 4 8
            let init k = x +. 2. in k                                         # 3 3 3 3 3
            s where rec s = last s +. x and init s = 100.                     # 101 103 107 115 131
            a where rec a, b = (0, 1) fby (b, a + b)                          # 0 1 1 2 3
            n where rec n = 0 -> if pre n >= 2 then 0 else pre n + 1          # 0 1 2 0 1
            sum x +. sum 1.                                                   # 2 5 10 19 36
            if c then count () else 0                                         # 0 2 0 4 5
            present c -> count () else 0                                      # 0 1 0 2 3
            present c -> (0. -> pre x) else -1.                               # -1 0 -1 2 8
            present | x > 10. -> 1 | c -> 2 else 3                            # 3 2 3 2 1
            reset sum x every c                                               # 1 2 6 8 16
            reset (present not c -> count () else 0) every x = 2.             # 1 0 1 0 0
            n where rec reset init n = 0 and n = last n + 1 every c           # 1 1 2 1 1
            n where rec init n = 0 and reset n = last n + 1 every c           # 1 2 3 4 5
            h where rec init h = -1. and present c -> do h = x done           # -1 2 2 8 16
            b where rec init b = 0. and present c -> do a = x and b = a +. last b done # 0 2 2 10 26
            match mode x with High -> count () | Off -> -1 | Low -> 10 * count () end # -1 10 20 1 2
            match mode x with Low -> 0 | _ -> count () end                    # 1 0 0 2 3
            h where rec init h = 0. and match mode x with Off | High -> do h = x done | Low -> do done end # 1 1 1 8 16
            get (buffer (2, x), 2)                                            # 1 1 1 2 4
            get (buffer (2, x), count () mod 3)                               # 1 1 4 4 4
            get (buffer (0, x), 0)                                            # 1 2 4 8 16
            reset get (buffer (1, x), 1) every x = 8.                         # 1 1 2 8 8
            p.north where rec p = { north = 0.; east = 5. } fby { east = x; north = p.east } # 0 5 1 2 4
            twice (fun v -> v *. x) 1.                                        # 1 4 16 64 256
            (-7) / int_of_float x                                             # -7 -3 -1 0 0
            x +. 1 / 2                                                        # 1.5 2.5 4.5 8.5 16.5
            -. x ** 2.                                                        # 1 4 16 64 256
            (x, c) <> (2., true) && x >= 2                                    # 0 0 1 1 1
            if x = 2. then 0. else 6. /. (x -. 2.) *. (x -. 2.)               # 6 0 6 6 6
            [| 1; 2 |] *@ ([| [| 1; x |]; [| 0; 1 |] |] *@ [| 1; 1 |])        # 4 5 7 11 19
            (transpose [| [| 1; x |] |] *@ [| 3 |]).(1)                       # 3 6 12 24 48
            1. +. [| [| x; 1 |] |] *@ (2 $* [| 1; 1 |] -@ diag [| 1; 0 |] *@ [| 1; 1 |]) # 4 5 7 11 19
            Array.fold_left (+.) 0. (Array.init 3 (fun i -> x *. float i))    # 3 6 12 24 48
            Array.fold_left (fun (n, row) -> n + Array.length row) 0 (Array.map (fun _ -> zeros 3) (eye 2)) # 6 6 6 6 6
            List.fold_left (fun a v -> 10 * a + v) 0 l where rec l = count () :: ([] fby l) # 1 21 321 4321 54321
            add (subtract (x, 1.), div (mult (x, 3.), 2.)) +. expp 0.         # 2.5 5 10 20 40
            ite (lt (x, 3.)) (x *~ 2. -~ 1.) (x /~ 2.)                        # 1 3 2 4 8
            vec_get (x $*~ array [| 1; 2 |] +@~ eye 2 *@~ [| 0; 1 |], 1)      # 3 6 12 24 48
            Array_misc.get (Array_misc.ini 3 (fun i -> float i *. x) ()) 2    # 2 4 8 16 32
            List.length (ListP.filter (fun v -> v > 2) (ListP.map abs (lst (ListP.ini (fun i -> -i) (count ()))))) # 0 0 0 1 2
            sqrt (x *. x) +. log (exp 1.) +. floor (-0.5) +. abs_float (-1.)  # 2 3 5 9 17
            sin (pi /. 6.) +. cos 0. +. tan (atan x) +. tanh 0.               # 2.5 3.5 5.5 9.5 17.5
            2. *. atan2 (x, 0.) /. pi +. min x 3. -. max 2. x                 # 0 1 0 -4 -12
            List.length l where rec l = [x] -> x :: List.filter (fun v -> v > 1.) (pre l) # 1 1 2 3 4
            """)
    void anExpressionGivesItsStream(String body, String expected) {
        double[] values = Stream.of(expected.split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        assertThat(Streams.means(PRELUDE + body, X, C)).containsExactly(values, within(1e-12));
    }

    @Test
    void aSignalIsAbsentWhenItIsMissing() {
        String source = """
                let node latest s = v where rec init v = 0. and present s(k, w) -> do v = float k *. w done
                let proba m s = latest s
                """;
        assertThat(Streams.means(source, Arrays.asList(null, List.of(2, 1.5), null, List.of(3, 2.))))
                .containsExactly(0, 3, 3, 6);
    }

    @Test
    void aMissingValueIsHarmlessInTheSideNotChosen() {
        String source = "let proba m (c, x) = if c then x +. 1. else 0.";
        assertThat(Streams.means(source, List.of(false, true), Arrays.asList(null, 2.)))
                .containsExactly(0, 3);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            x +. 1.
            0. fby x
            present x > 0. -> 1 else 0
            sample (gaussian (x, 1.))
            """)
    void aMissingValueFailsTheTickWhereItIsNeeded(String body) {
        assertThatThrownBy(() -> Streams.run("let proba m x = " + body, Arrays.asList(1., null)))
                .isInstanceOfSatisfying(
                        HoistException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.MISSING_INPUT));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            1. /. x
            float (1 / int_of_float x)
            log (x -. 1.)
            [| 1. |].(int_of_float x + 1)
            float (9007199254740992 + 2 + int_of_float x)
            sample (gaussian (0., x -. 1.))
            """)
    void aFaultFailsTheTickUnlessItsSideIsNotChosen(String faulty) {
        String source = "let proba m (c, x) = if c then " + faulty + " else 5.";
        assertThat(Streams.means(source, List.of(false), List.of(0.))).containsExactly(5);
        assertThatThrownBy(() -> Streams.run(source, List.of(true), List.of(0.)))
                .isInstanceOfSatisfying(
                        HoistException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.BAD_PARAMETER));
    }

    @Test
    void constantsFollowAnOverriddenOne() {
        Model model = Model.compile("let a = 1. let b = [| a; 2. *. a |] let proba m () = b.(1)");
        FilterOptions options = FilterOptions.builder().param("a", 5.).build();
        assertThat(model.newFilter().step(Map.of()).mean(0)).isEqualTo(2);
        assertThat(model.newFilter(options).step(Map.of()).mean(0)).isEqualTo(10);
    }
}
