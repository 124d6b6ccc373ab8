package dev.hoist.compile;

import static dev.hoist.compile.Sources.compile;
import static dev.hoist.compile.Sources.operations;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The order of the instructions, and what is left out. */
class ScheduleTest {
    private static List<String> effects(String source) {
        List<String> effects = new ArrayList<>();
        for (Instruction instruction : compile(source).body()) {
            if (instruction.operation() instanceof Operation.Sample sample) {
                effects.add(sample.name());
            } else if (instruction.operation() instanceof Operation.Observe observe) {
                effects.add(observe.name());
            } else if (instruction.operation() instanceof Operation.Force) {
                effects.add("value");
            }
        }
        return effects;
    }

    @Test
    void effectsRunInTheOrderWritten() {
        assertThat(effects("""
                let proba m (y, z) = b where
                  rec a = sample (gaussian (0., 1.))
                  and () = observe (gaussian (a, 1.), y)
                  and _ = value a
                  and b = sample (gaussian (0., 1.))
                  and () = observe (gaussian (0., 1.), z)
                """)).containsExactly("a", "y", "value", "b", "z");
    }

    @Test
    void anEffectTakesForwardOnlyWhatItNeeds() {
        assertThat(effects("""
                let proba m (y, z) = c where
                  rec () = observe (gaussian (b +. a, 1.), y)
                  and () = observe (gaussian (0., 1.), z)
                  and c = sample (gaussian (0., 1.))
                  and a = sample (gaussian (0., 1.))
                  and b = sample (gaussian (0., 1.))
                """)).containsExactly("a", "b", "y", "z", "c");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            let node d x = 0. fby x let proba m y = s where rec s = d s +. y            # 1
            let proba m y = b where rec a, b = (y, a +. 1.)                             # 0
            let proba m y = b where rec a, b = if y > 0. then (y, a) else (1., 2. *. a) # 0
            let f (u, v) = (v, u) let proba m y = b where rec a, b = f (a, y)           # 0
            let proba m y = y where rec a = 0. -> pre a +. y                            # 0
            let proba m y = a where rec a, _ = (0., 0.) fby (y, y)                      # 1
            let proba m y = a where rec a, b = (0., 0.) fby (b, y)                      # 2
            let proba m y = x where rec init x = 0. and x = y                           # 0
            let proba m y = reset 0. -> y every (true -> false)                         # 2
            let proba m y = 0. -> pre y                                                 # 2
            let proba m s = 0 where rec present s(v) -> do t = v and () = factor t done # 0
            """)
    void onlyMemoryThatIsReadGetsASlot(String source, int slots) {
        assertThat(compile(source).slots()).hasSize(slots);
    }

    @Test
    void tuplesCallsAndUnusedArithmeticLeaveNoInstruction() {
        Program program =
                compile("let swap (a, b) = (b, a) let proba m (x, y) = p where rec p, q = swap (x, y) and r = exp q");
        assertThat(program.body()).extracting(Instruction::operation).containsExactly(new Operation.Input(1));
    }

    @Test
    void writesComeLast() {
        List<Instruction> body =
                compile("let proba m y = (a, exp a) where rec a = 0. fby y").body();
        assertThat(body.get(body.size() - 1).operation()).isInstanceOf(Operation.Write.class);
    }

    @Test
    void aResetClearsTheSlotsInsideItAndNoOthers() {
        Program program = compile("""
                let proba m (c, d, x, y, z) =
                  (0. fby x) +. (reset (0. fby y) +. (reset 0. fby z every d) every c)
                """);
        assertThat(operations(program, Operation.Clear.class))
                .map(clear -> clear.slots().stream()
                        .map(slot -> program.slots().get(slot).name())
                        .toList())
                .containsExactly(List.of("y", "z"), List.of("z"));
    }

    @Test
    void anOperatorGetsTheFormThatItsTypeNeeds() {
        assertThat(operations(compile("let proba m ((n : int), x) = (n / 2, x / 2)"), Operation.Apply.class))
                .extracting(Operation.Apply::primitive)
                .containsExactly(Primitive.INT_DIVIDE, Primitive.DIVIDE);
    }
}
