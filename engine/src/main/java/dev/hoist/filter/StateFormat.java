package dev.hoist.filter;

import dev.hoist.compile.program.Program;
import dev.hoist.distribution.Categorical;
import dev.hoist.kernel.Particles;
import dev.hoist.step.Outcome;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import dev.hoist.trace.Tape;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A filter's state as bytes, in the model's terms: slots by key, variables and their laws. See docs/snapshot.md. */
final class StateFormat {
    private static final int RULED_OUT = -1;
    /** Far more than a shape that the limits allow can take to read. */
    private static final long SHAPE_WORK = 1L << 28;

    /** A stored shape, rebuilt by this engine. {@code columns} gives the stored place of each number of the new row. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Stored(Outcome outcome, int width, int[] columns, BitSet unsigned) {}

    private StateFormat() {}

    static void write(DataOutputStream out, Program program, FilterProgress progress, Particles particles)
            throws IOException {
        out.writeLong(progress.steps);
        out.writeDouble(progress.totalLogLikelihood);
        out.writeBoolean(progress.drawn);
        out.writeDouble(progress.logTotalWeight);
        for (boolean flag : new boolean[] {
            progress.scattered,
            progress.enumerated,
            progress.mergeFailed,
            progress.lowEss,
            progress.fewValues,
            progress.resampled
        }) {
            out.writeBoolean(flag);
        }
        out.writeInt(progress.doubts);
        out.writeDouble(progress.misfit);
        out.writeInt(progress.sampled.size());
        for (Map.Entry<Origin, String> draw : progress.sampled.entrySet()) {
            BinaryFields.writeText(out, draw.getKey().name());
            out.writeInt(draw.getKey().line());
            BinaryFields.writeText(out, draw.getValue());
        }
        BinaryFields.writeTexts(
                out, program.slots().stream().map(Program.Slot::key).toList());

        Map<Shape, Integer> shapes = new LinkedHashMap<>();
        for (int i = 0; i < particles.count(); i++) {
            Shape shape = particles.outcome(i).shape();
            if (shape != null) {
                shapes.putIfAbsent(shape, shapes.size());
            }
        }
        out.writeInt(shapes.size());
        for (Shape shape : shapes.keySet()) {
            BinaryFields.writeTexts(out, shape.words());
            BinaryFields.writeNumbers(out, shape.constants());
            int[] code = shape.code();
            out.writeInt(code.length);
            for (int word : code) {
                out.writeInt(word);
            }
        }
        out.writeInt(particles.count());
        for (int i = 0; i < particles.count(); i++) {
            Shape shape = particles.outcome(i).shape();
            out.writeInt(shapes.getOrDefault(shape, RULED_OUT));
            if (shape != null) {
                out.writeDouble(progress.drawn ? particles.logWeights()[i] : 0);
                for (int column = 0; column < shape.width(); column++) {
                    out.writeDouble(
                            particles.rows().numbers()[i * particles.rows().stride() + column]);
                }
            }
        }
    }

    /** Fills the particles in. Throws an unchecked exception if the bytes are not well formed. */
    static FilterProgress read(
            ByteBuffer in, int version, Program program, FilterSettings settings, Particles particles) {
        FilterProgress progress = new FilterProgress();
        progress.steps = in.getLong();
        progress.totalLogLikelihood = BinaryFields.readFinite(in);
        progress.drawn = in.get() != 0;
        progress.logTotalWeight = BinaryFields.readFinite(in);
        if (version == 1) {
            progress.scattered = progress.drawn;
            progress.lowEss = in.getInt() > 0;
        } else {
            progress.scattered = in.get() != 0;
            progress.enumerated = in.get() != 0;
            progress.mergeFailed = in.get() != 0;
            progress.lowEss = in.get() != 0;
            progress.fewValues = in.get() != 0;
            progress.resampled = in.get() != 0;
            progress.doubts = in.getInt();
            progress.misfit = BinaryFields.readFinite(in);
        }
        BinaryFields.require(progress.steps >= 0, "the step is negative");
        Map<Origin, String> sampled = new LinkedHashMap<>();
        for (int i = BinaryFields.readCount(in, Integer.BYTES); i > 0; i--) {
            sampled.put(new Origin(BinaryFields.readText(in), in.getInt()), BinaryFields.readText(in));
        }
        progress.sampled = sampled;
        Map<String, Integer> storedSlots = new HashMap<>();
        BinaryFields.readTexts(in).forEach(key -> storedSlots.put(key, storedSlots.size()));
        List<Stored> shapes = new ArrayList<>();
        for (int i = BinaryFields.readCount(in, Integer.BYTES); i > 0; i--) {
            shapes.add(readShape(in, program, storedSlots));
        }
        int count = BinaryFields.readCount(in, Integer.BYTES);
        int most = progress.drawn ? settings.particles() : 1;
        BinaryFields.require(
                settings.fallback() == FallbackMode.DRAW ? count == most : count <= most,
                "the number of particles is not that of the options");
        particles.restart(count);
        boolean anyAlive = false;
        for (int i = 0; i < count; i++) {
            int shape = in.getInt();
            if (shape == RULED_OUT) {
                particles.set(i, Outcome.resting(null), Double.NEGATIVE_INFINITY);
            } else {
                readParticle(in, shapes.get(shape), particles, i);
                anyAlive = true;
            }
        }
        BinaryFields.require(anyAlive, "every particle is ruled out");
        return progress;
    }

    private static Stored readShape(ByteBuffer in, Program program, Map<String, Integer> storedSlots) {
        List<String> words = BinaryFields.readTexts(in);
        List<Double> constants = BinaryFields.readNumbers(in);
        int[] code = new int[BinaryFields.readCount(in, Integer.BYTES)];
        Arrays.setAll(code, unused -> in.getInt());
        // Fill the row with 0, 1, 2 and so on. Splitting the particle again then shows where each stored number goes.
        int[] width = {0};
        Particle stored = Shape.join(
                code,
                words,
                constants,
                column -> Tape.silent().load(Op.ROW, column, width[0]++),
                new WorkBudget(SHAPE_WORK));
        BitSet outgrown = new BitSet();
        List<@Nullable Value> memory = new ArrayList<>();
        for (Program.Slot slot : program.slots()) {
            Integer index = storedSlots.get(slot.key());
            BinaryFields.require(index != null, "it lacks one of the model's memory slots");
            outgrown.set(memory.size(), stored.outgrown().get(Objects.requireNonNull(index)));
            memory.add(stored.memory().get(index));
        }
        Shape.Split split = Shape.split(new Particle(memory, outgrown, stored.state()));
        BinaryFields.require(
                split.row().stream().noneMatch(Num::isKnown), "a shape holds a constant where a row's number belongs");
        int[] columns =
                split.row().stream().mapToInt(number -> (int) number.peek()).toArray();
        return new Stored(Outcome.resting(split.shape()), width[0], columns, unsigned(stored.state()));
    }

    /** The places in a stored row of the variances and other parameters that cannot be negative. */
    private static BitSet unsigned(SymbolicState state) {
        BitSet places = new BitSet();
        for (RandomVariable variable : state.variables()) {
            Law law = state.law(variable);
            for (int i = 0; i < law.parameters().size(); i++) {
                // A probability may be held as its logarithm.
                boolean signed = law.family() instanceof Categorical
                        || law.family().parameter(i).domain().contains(Num.of(-1));
                for (Expr cell : signed ? List.<Expr>of() : Table.cellsOf(law.parameter(i))) {
                    if (cell instanceof Constant constant) {
                        BinaryFields.require(constant.number().peek() >= 0, "a parameter is negative");
                        if (!constant.number().isKnown()) {
                            places.set((int) constant.number().peek());
                        }
                    }
                }
            }
        }
        return places;
    }

    private static void readParticle(ByteBuffer in, Stored shape, Particles particles, int particle) {
        double logWeight = in.getDouble();
        BinaryFields.require(logWeight <= 0, "a weight is out of range");
        particles.set(particle, shape.outcome, logWeight);
        double[] stored = new double[shape.width];
        Arrays.setAll(stored, unused -> BinaryFields.readFinite(in));
        BinaryFields.require(shape.unsigned.stream().allMatch(place -> stored[place] >= 0), "a parameter is negative");
        for (int column = 0; column < shape.columns.length; column++) {
            particles.rows().numbers()[particle * particles.rows().stride() + column] = stored[shape.columns[column]];
        }
    }
}
