package dev.hoist.kernel;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.last;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.run;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Model;
import dev.hoist.Posterior;
import dev.hoist.testing.Data;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;

class KernelTest {
    /** A long step in which every value is used again at the end, so that each crosses between methods. */
    private static TraceTree longStep(int operations) {
        TraceTree tree = new TraceTree();
        for (double first : new double[] {1, -1}) {
            Tape tape = Tape.recording(Recording.MAX_ENTRIES);
            List<Num> values = new ArrayList<>(List.of(tape.load(Op.ROW, 0, first)));
            for (int i = 0; i < operations; i++) {
                Num previous = values.get(i);
                boolean turn =
                        i == operations / 2 && Num.ZERO.less(values.get(0)).isTrue();
                values.add(previous.less(tape.load(Op.ROW, 1 + i, 0))
                        .select(tape.load(Op.INPUT, i, 2), turn ? previous.negate() : previous));
            }
            int[] row = values.stream().mapToInt(tape::indexOf).toArray();
            tree.add(tape.entries(), new TraceTree.Leaf(0, true, row[0], row, new int[0]), Recording.MAX_ENTRIES);
        }
        return tree;
    }

    @Test
    void noMethodReachesTheSizeThatHotSpotNeverCompiles() {
        ClassReader reader = new ClassReader(
                KernelEmitter.write(longStep(5000), new Cancellation()).bytecode());
        char[] buffer = new char[reader.getMaxStringLength()];
        // After the header come no interfaces and no fields; each method's one attribute is its code.
        int offset = reader.header + 12;
        int methods = reader.readUnsignedShort(offset - 2);
        assertThat(methods).isGreaterThan(20);
        for (int i = 0; i < methods; i++) {
            assertThat(reader.readUTF8(offset + 8, buffer)).isEqualTo("Code");
            assertThat(reader.readInt(offset + 18)).isLessThan(8000);
            offset += 14 + reader.readInt(offset + 10);
        }
    }

    @Test
    void aKernelIsUnloadedOnceNothingRefersToIt() {
        WeakReference<Class<?>> loaded = new WeakReference<>(
                KernelEmitter.compile(longStep(10), new Cancellation()).getClass());
        for (int i = 0; i < 10 && loaded.get() != null; i++) {
            System.gc();
        }
        assertThat(loaded.get()).isNull();
    }

    @Test
    void kernelsAreSharedBySessionsWithOtherParameters() {
        Model nile = Data.model("nile");
        for (int i = 0; i < 3; i++) {
            steps(nile.newFilter(options().param("noise", 1).build()), Data.ticks("nile"));
        }
        List<Posterior> got = steps(nile.newFilter(options().param("noise", 1e7).build()), series("flow", 1000, 1000));
        assertThat(got).allMatch(Posterior::compiled);
        assertExact(got.get(0), "level", 500, 5e6);
    }

    @Test
    void pastTheCapsStepsStayInTheInterpreterAndStayRight() {
        // Each index is a trace of its own, and each length a shape.
        Model traces = Model.compile("let proba m i = x where rec x = (Array.init 700 (fun k -> float (k * k))).(i)");
        List<Map<String, Object>> indices =
                series("i", IntStream.range(0, 700).boxed().toArray());
        assertThat(last(run(traces, options(), indices)).mean("x")).isEqualTo(699 * 699);
        assertThat(steps(traces.newFilter(), indices))
                .extracting(Posterior::compiled)
                .contains(true, false);

        Model shapes = Model.compile(
                "let proba m y = sum where rec all = y :: ([] fby all) and sum = List.fold_left (fun a b -> a +. b) 0. all");
        List<Posterior> got = steps(shapes.newFilter(), Collections.nCopies(1200, Map.of("y", 2)));
        assertThat(last(got).mean("sum")).isEqualTo(2400);
    }

    @Test
    void aLargePopulationHasTheSameBitsOnOneThreadAsOnSeveral() {
        List<List<List<Object>>> runs = new ArrayList<>();
        try {
            for (String threads : List.of("1", "4")) {
                System.setProperty("hoist.threads", threads);
                runs.add(dev.hoist.testing.Runs.bits(steps(
                        Data.model("range-bearing")
                                .newFilter(options()
                                        .particles(50_001)
                                        .covariance(true)
                                        .build()),
                        Data.ticks("range-bearing"))));
            }
        } finally {
            System.clearProperty("hoist.threads");
        }
        assertThat(runs.get(1)).isEqualTo(runs.get(0));
    }

    @Test
    void threadsThatGrowOneCacheGetTheSameBits() {
        List<Map<String, Object>> ticks = Data.ticks("slam");
        IntFunction<dev.hoist.FilterOptions> seeded =
                seed -> options().particles(40).seed(seed).build();
        Model shared = Data.model("slam");
        List<Posterior> together = IntStream.range(0, 8)
                .parallel()
                .mapToObj(seed -> last(steps(shared.newFilter(seeded.apply(seed)), ticks)))
                .toList();
        for (int seed = 0; seed < 8; seed++) {
            assertThat(together.get(seed).outputs())
                    .isEqualTo(last(steps(Data.model("slam").newFilter(seeded.apply(seed)), ticks))
                            .outputs());
        }
    }
}
