package dev.hoist.smoothing;

import dev.hoist.filter.Blend;
import dev.hoist.filter.BlendForm;
import dev.hoist.filter.Generation;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.Hindsight;
import dev.hoist.symbolic.shapes.RowCells;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.Particle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Shares the hindsight of a merged particle among the branches that it took in. For the Gaussians, {@link LaterReadings}
 * says what each branch makes of it. For other variables each takes it as it is, as in Kim's smoother (1994).
 */
final class Unmerger {
    private static final int MOST_FORMS = 256;

    /** How to rewrite the hindsight of one shape, for a merged particle of another. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Form(BlendForm hindsight, int width, Blend blend, LaterReadings later, double[] row, boolean fits) {}

    private final Map<List<Shape>, Form> forms = new HashMap<>();
    private final Map<Shape, PlainGaussians> hosts = new HashMap<>();
    private final Map<Shape, PlainGaussians> members = new HashMap<>();

    /** For each branch, the next that has the same host, or -1. A host comes first. */
    private int[] next = new int[0];

    /** Call it before the lineages of a generation are added. */
    void begin(Generation.Merges merges) {
        int[] hostOf = merges.hosts();
        next = next.length < hostOf.length ? new int[2 * hostOf.length] : next;
        Arrays.fill(next, 0, hostOf.length, -1);
        for (int branch = 0; branch < hostOf.length; branch++) {
            if (hostOf[branch] != branch) {
                next[branch] = next[hostOf[branch]];
                next[hostOf[branch]] = branch;
            }
        }
        if (forms.size() + members.size() > MOST_FORMS) {
            forms.clear();
            hosts.clear();
            members.clear();
        }
    }

    boolean hasGrown(int branch) {
        return next[branch] >= 0;
    }

    /**
     * Adds a pair for each branch of a lineage's owner. False if the hindsight was of no use, and only its weight is
     * kept.
     */
    boolean share(Lineages lineages, int lineage, Generation generation, Pairs pairs) {
        Generation.Merges merges = Objects.requireNonNull(generation.merges());
        int host = lineages.owners[lineage];
        Shape shape = Objects.requireNonNull(lineages.laws.outcome(lineage).shape());
        double[] rows = lineages.laws.rows().numbers();
        int offset = lineage * lineages.laws.rows().stride();
        PlainGaussians merged = read(hosts, merges.after(), host);
        Form form = merged.variables.isEmpty()
                ? null
                : forms.computeIfAbsent(
                        List.of(
                                shape,
                                Objects.requireNonNull(
                                        merges.after().outcomes()[host].shape())),
                        unused -> formOf(shape, merged));
        int first = pairs.count();
        boolean kept = form == null || (form.fits && tilt(form, merged, rows, offset, host, generation, pairs));
        for (int branch = host; branch >= 0 && (form == null || !kept); branch = next[branch]) {
            pairs.add(
                    kept ? shape : Pairs.NO_HINDSIGHT, rows, offset, generation, branch, generation.logWeight(branch));
        }
        scale(pairs, first, lineages.weights[lineage]);
        return kept;
    }

    /** Turns the logs of weights into weights with this sum. */
    private static void scale(Pairs pairs, int first, double sum) {
        double largest = Double.NEGATIVE_INFINITY;
        for (int i = first; i < pairs.count(); i++) {
            largest = Math.max(largest, pairs.weights[i]);
        }
        double total = 0;
        for (int i = first; i < pairs.count(); i++) {
            pairs.weights[i] = Math.exp(pairs.weights[i] - largest);
            total += pairs.weights[i];
        }
        for (int i = first; i < pairs.count(); i++) {
            pairs.weights[i] *= sum / total;
        }
    }

    private boolean tilt(
            Form form, PlainGaussians merged, double[] rows, int offset, int host, Generation generation, Pairs pairs) {
        Generation.Copy before = Objects.requireNonNull(generation.merges()).before();
        Shape dense = Objects.requireNonNull(form.hindsight.dense.shape());
        int first = pairs.count();
        for (double damping : LaterReadings.DAMPINGS) {
            form.hindsight.read(rows, offset, form.blend);
            boolean sound = form.later.read(merged, form.blend.gaussian, damping);
            for (int branch = host; branch >= 0 && sound; branch = next[branch]) {
                double score = form.later.applyTo(read(members, before, branch), form.blend.gaussian);
                sound = Double.isFinite(score);
                if (sound) {
                    System.arraycopy(rows, offset, form.row, 0, form.width);
                    form.hindsight.write(form.blend, form.row, 0);
                    pairs.add(dense, form.row, 0, generation, branch, generation.logWeight(branch) + score);
                }
            }
            if (sound) {
                return true;
            }
            pairs.particles.truncate(first);
        }
        return false;
    }

    private static PlainGaussians read(Map<Shape, PlainGaussians> readers, Generation.Copy copy, int branch) {
        PlainGaussians gaussians =
                readers.computeIfAbsent(Objects.requireNonNull(copy.outcomes()[branch].shape()), PlainGaussians::new);
        gaussians.read(copy.numbers(), branch * copy.stride());
        return gaussians;
    }

    /** It fits if the merged noises are plain Gaussians in hindsight too, and only such depend on them. */
    private static Form formOf(Shape hindsight, PlainGaussians merged) {
        Particle particle = RowCells.marked(hindsight);
        List<Value> coordinates = Hindsight.itemsOf(particle, 0);
        List<RandomVariable> noises = merged.variables.stream()
                .flatMap(variable -> ((Expr) coordinates.get(variable.id())).variables().stream())
                .toList();
        List<RandomVariable> plain =
                BlendForm.plainGaussians(particle.state()).stream().sorted().toList();
        boolean fits = noises.size() == merged.variables.size()
                && plain.containsAll(noises)
                && particle.state().variables().stream()
                        .filter(variable -> !plain.contains(variable))
                        .allMatch(variable ->
                                noises.stream().noneMatch(particle.state().law(variable)::dependsOn));
        BlendForm form = new BlendForm(hindsight);
        return new Form(
                form,
                hindsight.width(),
                form.newBlend(),
                new LaterReadings(noises.stream().mapToInt(plain::indexOf).toArray(), plain.size()),
                new double[Math.max(hindsight.width(), form.dense.rowWidth())],
                fits);
    }
}
