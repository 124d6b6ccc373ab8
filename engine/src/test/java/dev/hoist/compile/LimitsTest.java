package dev.hoist.compile;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.compile.program.Program;
import dev.hoist.syntax.SourceError;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Long flat sources compile, and deep or explosive ones stop at a named limit. */
class LimitsTest {
    private static final String MODEL = "let proba m x = ";
    private static final int SMALL_STACK_BYTES = 384 * 1024;

    private static String each(int count, String separator, IntFunction<String> item) {
        return IntStream.rangeClosed(1, count).mapToObj(item).collect(joining(separator));
    }

    private static String nest(String before, String inner, String after) {
        return before.repeat(5_000) + inner + after.repeat(5_000);
    }

    /** Functions f1 to fN, each defined from the one before it, which the template calls F. */
    private static String tower(int height, String first, String template) {
        return "let node f0 x = " + first + "\n"
                + each(height, "\n", i -> "let node f" + i + " x = " + template.replace("F", "f" + (i - 1)))
                + "\n" + MODEL + "f" + height + " x";
    }

    private static Object outcome(String source) throws InterruptedException, ExecutionException {
        FutureTask<Object> task = new FutureTask<>(() -> {
            try {
                return Sources.compile(source);
            } catch (SourceError error) {
                return error;
            }
        });
        new Thread(null, task, "compiler", SMALL_STACK_BYTES).start();
        return task.get();
    }

    static Stream<Arguments> flat() {
        String row = "[|" + each(64, ";", i -> i + ".") + "|]";
        return Stream.of(
                Arguments.of("a sum", MODEL + each(20_000, " + ", i -> "x")),
                Arguments.of("a conjunction", MODEL + each(20_000, " && ", i -> "x")),
                Arguments.of("a list", MODEL + each(20_000, " :: ", i -> "x") + " :: []"),
                Arguments.of(
                        "equations, last first",
                        MODEL + "a1 where rec a10001 = x and "
                                + each(10_000, " and ", i -> "a" + i + "=a" + (i + 1) + "+1")),
                Arguments.of(
                        "copies",
                        MODEL + "a1 where rec a10001 = (x, x) and "
                                + each(10_000, " and ", i -> "a" + i + "=a" + (i + 1))),
                Arguments.of(
                        "delays",
                        MODEL + "a1 where rec a5001 = x and "
                                + each(5_000, " and ", i -> "a" + i + "=0 fby a" + (i + 1))),
                Arguments.of(
                        "products",
                        MODEL + "a1 where rec a5001 = eye 2 and "
                                + each(5_000, " and ", i -> "a" + i + "=a" + (i + 1) + "*@a5001")),
                Arguments.of("lets", MODEL + each(10_000, "", i -> "let x = x + 1 in ") + "x"),
                Arguments.of(
                        "constants",
                        "let c0 = 1 " + each(5_000, " ", i -> "let c" + i + " = c" + (i - 1) + " + 1") + " " + MODEL
                                + "zeros c5000"),
                Arguments.of("a matrix", "let a = [|" + each(64, ";", i -> row) + "|] " + MODEL + "a *@ x"),
                Arguments.of("nested comments", nest("(*", "", "*)") + MODEL + "x"),
                Arguments.of("parentheses within the limit", MODEL + "exp (".repeat(190) + "x" + ")".repeat(190)),
                Arguments.of("calls within the limit", tower(190, "x", "F x")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("flat")
    void compiles(String what, String source) throws Exception {
        assertThat(outcome(source)).as(what).isInstanceOf(Program.class);
    }

    static Stream<Arguments> tooMuch() {
        return Stream.of(
                Arguments.of("source_chars", " ".repeat(262_144) + MODEL + "x"),
                Arguments.of("nesting", MODEL + nest("(", "x", ")")),
                Arguments.of("nesting", MODEL + nest("[|", "x", "|]")),
                Arguments.of("nesting", MODEL + nest("{a=", "x", "}")),
                Arguments.of("nesting", MODEL + nest("- ", "x", "")),
                Arguments.of("nesting", MODEL + nest("pre ", "x", "")),
                Arguments.of("nesting", MODEL + nest("x -> ", "x", "")),
                Arguments.of("nesting", MODEL + nest("x fby ", "x", "")),
                Arguments.of("nesting", MODEL + nest("x ** ", "x", "")),
                Arguments.of("nesting", MODEL + nest("fun x -> ", "x", "")),
                Arguments.of("nesting", MODEL + nest("if x then x else ", "x", "")),
                Arguments.of("nesting", MODEL + nest("let x = ", "x", " in x")),
                Arguments.of("nesting", MODEL + nest("x where x = ", "x", "")),
                Arguments.of("nesting", MODEL + nest("", "x", ".(0)")),
                Arguments.of("nesting", MODEL + "x where " + nest("reset ", "y = x", " every x")),
                Arguments.of("nesting", MODEL + "x where " + nest("present x -> do ", "y = x", " done")),
                Arguments.of("nesting", MODEL + "present " + nest("x -> 1 | ", "x -> 1 else 2", "")),
                Arguments.of("nesting", MODEL + "(x : " + nest("", "float", " list") + ")"),
                Arguments.of("nesting", MODEL + "(x : " + nest("(", "float", ")") + ")"),
                Arguments.of("nesting", MODEL + nest("let x = [x] in ", "x", "")),
                Arguments.of("nesting", "let proba m " + nest("(_, ", "x", ")") + " = x"),
                Arguments.of("nesting", "let w f = f f " + MODEL + "w w"),
                Arguments.of("nesting", tower(1_000, "x", "F x")),
                Arguments.of("inlined_size", tower(60, "x", "F (F x)")),
                Arguments.of("inlined_size", tower(60, "0. fby x", "F x +. F x")),
                Arguments.of(
                        "inlined_size",
                        "type t0 = float " + each(60, " ", i -> "type t" + i + " = t" + (i - 1) + " * t" + (i - 1))
                                + " " + MODEL + "(x : t60)"),
                Arguments.of("inlined_size", MODEL + "let x = (x, x) in ".repeat(15) + "x fby x fby x"),
                Arguments.of("sequence_size", MODEL + "let x = (x, x) in ".repeat(100) + "x = x"),
                Arguments.of("sequence_size", MODEL + "zeros 9007199254740992"),
                Arguments.of("sequence_size", MODEL + "eye 257"),
                Arguments.of("sequence_size", MODEL + "buffer (1000, zeros 1000)"));
    }

    @ParameterizedTest(name = "{index}: {0}")
    @MethodSource("tooMuch")
    void stopsAtTheLimit(String limit, String source) throws Exception {
        assertThat(outcome(source)).isInstanceOfSatisfying(SourceError.class, error -> {
            assertThat(error.getMessage()).contains("the limit " + limit);
            assertThat(error.pastLimit()).isTrue();
        });
    }

    @Test
    void aRaisedNestingLimitAllowsMoreButNeverOverflowsTheStack() {
        CompileLimits raised = new CompileLimits(10_000_000, Integer.MAX_VALUE, 100_000, 65_536);
        assertThat(Sources.compile(MODEL + nest("exp (", "x", ")"), null, raised)
                        .body())
                .hasSize(5_001);
        String source = MODEL + "(".repeat(1_000_000) + "x" + ")".repeat(1_000_000);
        assertThat(assertThrows(SourceError.class, () -> Sources.compile(source, null, raised))
                        .pastLimit())
                .isTrue();
    }
}
