package dev.hoist.compile;

import static dev.hoist.compile.Sources.compile;
import static dev.hoist.compile.Sources.operations;
import static dev.hoist.compile.program.Type.Scalar.BOOL;
import static dev.hoist.compile.program.Type.Scalar.FLOAT;
import static dev.hoist.compile.program.Type.Scalar.INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The names and types that a model shows: its inputs, outputs and parameters. */
class SignatureTest {
    private static String text(Type type) {
        if (type instanceof Type.ArrayOf array) {
            return array.size() + "x" + text(array.item());
        } else if (type instanceof Type.ListOf list) {
            return text(list.item()) + "*";
        } else if (type instanceof Type.TupleOf tuple) {
            return tuple.items().stream().map(SignatureTest::text).toList().toString();
        } else if (type instanceof Type.EnumOf enumeration) {
            return enumeration.name();
        }
        return type instanceof Type.RecordOf fields
                ? fields.name()
                : type.toString().substring(0, 1);
    }

    private static String signature(Program program) {
        StringBuilder text = new StringBuilder();
        program.inputs().forEach(in -> text.append(in.name() + (in.signal() ? "?" : ":") + text(in.type()) + " "));
        text.append("=>");
        program.outputs().forEach(out -> text.append(" " + out.name() + ":" + text(out.type())));
        return text.toString();
    }

    @Test
    void theSampleModelsHaveTheirSignatures() {
        assertThat(Sources.models().stream().map(source -> signature(compile(source))))
                .containsExactly(
                        "left_rate:F right_rate:F => vel:F omega:F",
                        "u:3xF acc:F gps?[I, F] => x:3xF",
                        "gauge:F => stuck:B depth:F",
                        "restart:B wave:F => regime:regime height:F",
                        "readings:2xF* => birds:[I, 2xF]*",
                        "sensed:B step:I => floor_plan:5xB at:I total:I");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '"', textBlock = """
            let proba m x = x                                                # x:F => x:F
            let proba m x = x + 1                                            # x:F => out1:F
            let proba m x = x mod 2                                          # x:I => out1:I
            let proba m x = float x                                          # x:I => out1:F
            let proba m () = n where rec n = 0 -> pre n + 1                  # => n:I
            let proba m () = n where rec n = 0 -> pre n +. 1                 # => n:F
            let proba m (a, (b, _)) c = (a && true, c, b)                    # a:B b:F c:F => out1:B c:F b:F
            let id x = x let proba m () = (id 1, id true, id 1.)             # => out1:I out2:B out3:F
            let two x = (x, true) let proba m y = two y                      # y:F => out1:F out2:B
            let proba m y = p where p = (y, y)                               # y:F => p:[F, F]
            let proba m (a, b, c) = pair (const a, pair (eval b, c))         # a:F b:F c:F => a:F b:F c:F
            let proba m out2 = (out2, 1)                                     # out2:F => out2:F out2_:I
            let proba m y = observe (gaussian (0, 1), y)                     # y:F =>
            let proba m ((a, b) : int * bool list) = a                       # a:I b:B* => a:I
            let n = 2 let proba m (a : float[n][n + 1]) = transpose a        # a:2x3xF => out1:3x2xF
            let proba m (v : float array) = eye 2 *@ v                       # v:2xF => out1:2xF
            let proba m h = h *@ zeros 4                                     # h:4xF => out1:F
            let proba m f = (f *@ zeros 4) +@ zeros 2                        # f:2x4xF => out1:2xF
            let proba m () = [| [| 1; 2 |] |] *@ zeros 2                     # => out1:1xF
            let proba m () = ([| [| 1; 2 |] |] *@ zeros 2 : float)           # => out1:F
            let proba m () = y where rec y = 0. -> z and z = eye 1 *@ zeros 1 +@ zeros 1 # => y:F
            let proba m y = zeros (Array.length y) +@ y +@ zeros 2           # y:2xF => out1:2xF
            let f (r, c) = zeros (r * c / 4) let proba m () = f (3, 3)       # => out1:2xF
            let proba m y = buffer (2, y > 0.)                               # y:F => out1:3xB
            let node f s = present s(v) -> v else 0 let proba m s = f s + 1 mod 2 # s?I => out1:I
            let apply (f, x) = f x let proba m y = apply (sqrt, y)           # y:F => out1:F
            let add3 a b c = a +. b +. c let g = add3 1. let proba m y = g y y # y:F => out1:F
            let proba m y = z where rec z = f y and f x = not x              # y:B => z:B
            let proba m l = List.fold_left (+) 0 (1 :: 2 mod 2 :: l)         # l:I* => out1:I
            type p = { x : int; y : bool } let proba m r = r.y               # r:p => out1:B
            type p = { x : int; y : bool } let proba m { x } = { x; y = true } # x:I => x:I y:B
            type v = float[2] let proba m (a : v) = a                        # a:2xF => a:2xF
            """)
    void typesAndNamesAreInferred(String source, String expected) {
        assertThat(signature(compile(source))).isEqualTo(expected);
    }

    @Test
    void reachedConstantsAreParametersAndThoseBehindASizeAreFixed() {
        Program program = compile("""
                let half = 2
                let unused = nonsense
                let size = 2 * half
                let scale = 3
                let loud = true
                let weights = Array.init size (fun i -> scale * float i)
                let prior = gaussian (0., 1.)
                let proba m () = if loud then weights +@ zeros (Array.length weights) else sample prior $* weights
                """);
        assertThat(program.parameters())
                .extracting(Program.Parameter::name, Program.Parameter::type, Program.Parameter::fixed)
                .containsExactly(
                        tuple("half", INT, true),
                        tuple("size", INT, true),
                        tuple("scale", FLOAT, false),
                        tuple("loud", BOOL, false),
                        tuple("weights", new Type.ArrayOf(FLOAT, 4), false));
    }

    @Test
    void theEntryIsTheLastProbaUnlessAnotherIsNamed() {
        String source = "let proba a x = x let proba b y = y let node c z = z";
        assertThat(compile(source).entry()).isEqualTo("b");
        assertThat(compile(source, "a", Sources.LIMITS).entry()).isEqualTo("a");
        assertThat(compile(source, "c", Sources.LIMITS).inputs().get(0).name()).isEqualTo("z");
    }

    @Test
    void samplesAndObservationsAreNamedForTheUser() {
        Program program = compile("""
                let proba noisy m = sample (normal (m, 1.))
                let proba see v = observe (gaussian (0., 1.)) v
                let proba m (y, s) = (a, b) where
                  rec a, b = (noisy 0., noisy a)
                  and () = see y
                  and () = present s(_, v) -> observe (gaussian (b, 1.), v)
                """);
        assertThat(operations(program, Operation.Sample.class))
                .extracting(Operation.Sample::name)
                .containsExactly("a", "b");
        assertThat(operations(program, Operation.Observe.class))
                .extracting(Operation.Observe::name)
                .containsExactly("y", "v");
        assertThat(operations(program, Operation.Distribution.class))
                .allMatch(d -> d.name().equals("gaussian"));
    }

    @Test
    void aByteOrderMarkAndCarriageReturnsChangeNothing() {
        for (String source : Sources.models()) {
            assertThat(compile("\uFEFF" + source.replace("\n", "\r\n"))).isEqualTo(compile(source));
        }
    }

    @Test
    void slotKeysComeFromTheSourceAlone() {
        Program program = compile("let node d x = 0. fby x\nlet proba m y = d (d y)");
        assertThat(program.slots().stream().map(Program.Slot::key).sorted().toList())
                .isEqualTo(List.of("fby@1:19/2:17", "fby@1:19/2:20"));
    }
}
