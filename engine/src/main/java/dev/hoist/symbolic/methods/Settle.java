package dev.hoist.symbolic.methods;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Algebra;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.rules.Obstacle;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a particle's size bounded from step to step. It replaces each growing expression in memory by one variable, and
 * sums out the variables that memory no longer mentions. The distribution of memory is unchanged, and a variable is
 * drawn only where no rule can do this exactly.
 */
public final class Settle {
    /** The most values of a finite variable that replaces a table. Fewer are allowed if comparing them needs guards. */
    private static final int MAX_KNOWN_VALUES = 64;

    private static final int MAX_GUARDED_VALUES = 16;
    /** The largest expression that a slot keeps: a backstop for growth that comparing two steps does not detect. */
    private static final int MAX_KEPT_SIZE = 256;

    private final Inference inference;
    private final SemiSymbolic core;
    private final SymbolicState state;
    private final List<@Nullable Value> memory;
    private final BitSet outgrown;
    private final List<Origin> slots;
    private final Map<Expr, Expr> collapsed = new HashMap<>();
    private final @Nullable Approximator approximator;

    /** It changes the particle in place. */
    public Settle(Inference inference, SemiSymbolic core, Particle particle, List<Origin> slots) {
        this.inference = inference;
        this.core = core;
        this.state = particle.state();
        this.memory = particle.memory();
        this.outgrown = particle.outgrown();
        this.slots = slots;
        this.approximator = inference instanceof Approximator chosen ? chosen : null;
    }

    /** The first half: no slot's expression grows. {@code before} is the memory at the start of the step. */
    public void bound(List<@Nullable Value> before) {
        for (int slot = 0; slot < slots.size(); slot++) {
            bound(slot, before.get(slot));
        }
        if (inference instanceof DelayedSampling delayed) {
            BitSet liveNodes = new BitSet();
            live().forEach(variable -> liveNodes.set(variable.node()));
            delayed.pruneDead(liveNodes);
        }
        if (approximator != null) {
            while (straightenOverTheDead(approximator.lineariser())) {
                state.budget().spend(1);
            }
            prepareToMerge();
        }
    }

    /** What an expression of this step has become. */
    public Expr current(Expr expr) {
        Expr now = state.eval(expr);
        return state.eval(collapsed.getOrDefault(now, now));
    }

    /** The second half: only the variables that memory mentions remain. */
    public void sumOut() {
        while (true) {
            Obstacle obstacle = Elimination.keepOnly(state, live());
            if (obstacle == null) {
                return;
            }
            if (approximator == null || !avoidDraw(approximator.lineariser(), obstacle.variable())) {
                inference.value(obstacle.variable(), obstacle.reason());
            }
            prepareToMerge();
        }
    }

    /** Linearises one function of a variable that is about to be summed out. False if none is left. */
    private boolean straightenOverTheDead(Lineariser lineariser) {
        if (state.variables().stream()
                .allMatch(variable -> lineariser.bendIn(state.law(variable).parameter(0)) == null)) {
            return false;
        }
        Set<RandomVariable> live = live();
        for (RandomVariable variable :
                state.topologicalOrder(live.stream().sorted().toList())) {
            Atom.Application bend = lineariser.bendIn(state.law(variable).parameter(0));
            if (bend != null && !live.containsAll(bend.variables()) && lineariser.straighten(variable)) {
                return true;
            }
        }
        return false;
    }

    /** Approximates or enumerates the children that keep a variable from being summed out. False if it cannot. */
    private boolean avoidDraw(Lineariser lineariser, RandomVariable blocked) {
        List<RandomVariable> children = state.children(blocked, state.variables());
        if (blocked.isFinite() || lineariser.straighten(children)) {
            return !blocked.isFinite();
        }
        for (RandomVariable child : children) {
            if (child.isFinite() && lineariser.isGaussian(blocked)) {
                inference.value(child, "it depends on " + blocked.origin() + ", which leaves memory");
                return true;
            }
        }
        return false;
    }

    /**
     * Once a step branches, its particles will be compared and merged. For that each Gaussian slot must be a variable of
     * its own, and none may depend on a finite variable.
     */
    private void prepareToMerge() {
        for (int slot = 0; approximator != null && approximator.isUsed() && slot < slots.size(); slot++) {
            Value value = memory.get(slot);
            int index = slot;
            memory.set(slot, value == null ? null : Compound.map(value, expr -> mergeable(expr, index)));
        }
    }

    private Expr mergeable(Expr given, int slot) {
        Expr expr = state.eval(given);
        for (RandomVariable variable : expr instanceof Table table ? table.scope() : List.<RandomVariable>of()) {
            if (state.isRandom(variable)
                    && state.children(variable, state.variables()).stream()
                            .anyMatch(child -> state.law(child).family() instanceof Gaussian)) {
                outgrown.set(slot);
                inference.value(variable, "a Gaussian in memory depends on it");
            }
        }
        expr = state.eval(expr);
        return state.isGaussian(expr) && !expr.equals(expr.variables().get(0).asExpr())
                ? collapsed.computeIfAbsent(expr, linear -> asGaussian(linear, slots.get(slot)))
                : expr;
    }

    private void bound(int slot, @Nullable Value before) {
        Value value = memory.get(slot);
        if (value == null) {
            outgrown.clear(slot);
            return;
        }
        value = Compound.map(value, state::eval);
        int sizeBefore = before == null ? 0 : compositeSize(before);
        boolean grows = sizeBefore > 0 && compositeSize(value) > sizeBefore;
        memory.set(slot, Compound.map(value, expr -> bound(expr, slot, grows)));
    }

    private Expr bound(Expr expr, int index, boolean grows) {
        Origin slot = slots.get(index);
        // A slot that has once been drawn for growing is drawn at every later step. Otherwise it would grow back
        // through many shapes, each needing its own kernel, and then be drawn anyway.
        boolean eager = outgrown.get(index);
        while (true) {
            expr = state.eval(expr);
            Expr earlier = collapsed.get(expr);
            if (earlier != null || (isSimple(expr) && !(eager && expr instanceof Table))) {
                return earlier != null ? earlier : expr;
            }
            if (inference instanceof DelayedSampling delayed && state.isGaussian(expr)) {
                // An expression over one node cannot outgrow that node, so keep it. Replacing it would add a node to
                // the marginalized path at every step.
                delayed.singleParent(List.of(expr));
                return expr;
            }
            Expr one = state.isGaussian(expr)
                    ? asGaussian(expr, slot)
                    : expr.isTabulated() && !eager ? asFinite(expr, slot) : null;
            if (one != null) {
                collapsed.put(expr, one);
                return one;
            }
            if (!expr.isTabulated() && !grows && !eager && expr.size() <= MAX_KEPT_SIZE && !hidesFault(expr)) {
                return expr;
            }
            outgrown.set(index);
            String reason = "the expression that " + slot + " remembers would grow at every step";
            Lineariser lineariser = approximator == null ? null : approximator.lineariser();
            Atom.Application bend = lineariser != null && expr instanceof Affine ? lineariser.bendIn(expr) : null;
            if (lineariser != null && bend != null && lineariser.isFloat(bend)) {
                lineariser.linearise(bend, Num.ZERO, slot, reason);
            } else {
                inference.value(firstInTheWay(expr), reason);
            }
        }
    }

    /** A number, a multiple of one variable, or a table of numbers over one. */
    private static boolean isSimple(Expr expr) {
        if (expr instanceof Table table) {
            return Undefined.in(table) != null
                    || (table.isTabulated() && table.scope().size() == 1);
        }
        return !(expr instanceof Affine affine)
                || (affine.isLinear() && affine.terms().size() == 1);
    }

    private static int compositeSize(Value value) {
        int[] size = {0};
        Compound.forEach(value, expr -> size[0] += isSimple(expr) ? 0 : expr.size());
        return size[0];
    }

    /** Whether one side of a symbolic {@code if} has failed. Only a draw can tell if that matters. */
    private static boolean hidesFault(Expr expr) {
        for (Expr cell : Table.cellsOf(expr)) {
            if (cell instanceof Undefined) {
                return true;
            }
            for (Affine.Term term : cell instanceof Affine affine ? affine.terms() : List.<Affine.Term>of()) {
                if (term.atom() instanceof Atom.Application application
                        && application.operands().stream().anyMatch(Settle::hidesFault)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The first variable that keeps the expression from being Gaussian. */
    private RandomVariable firstInTheWay(Expr expr) {
        if (expr instanceof Affine affine) {
            for (Affine.Term term : affine.terms()) {
                if (!state.isGaussian(Affine.of(term.atom()))) {
                    return Inference.firstNeeded(Affine.of(term.atom()));
                }
            }
        }
        return Inference.firstNeeded(expr);
    }

    private Expr asGaussian(Expr expr, Origin slot) {
        return inference
                .assume(Law.of(Gaussian.FAMILY, expr, Constant.ZERO), slot)
                .asExpr();
    }

    /** A table over one new variable that says which of the table's values it has; null if there are too many. */
    private @Nullable Expr asFinite(Expr expr, Origin slot) {
        Table table = (Table) expr;
        Num[] cells = Table.numbers(table.cells());
        int most = Arrays.stream(cells).allMatch(Num::isKnown) ? MAX_KNOWN_VALUES : MAX_GUARDED_VALUES;
        List<Num> values = new ArrayList<>();
        int[] which = new int[cells.length];
        for (int i = 0; i < cells.length; i++) {
            while (which[i] < values.size() && !isEqual(cells[i], values.get(which[i]))) {
                which[i]++;
            }
            if (which[i] == values.size()) {
                values.add(cells[i]);
            }
            if (values.size() > most || (long) values.size() * cells.length > Table.MAX_CELLS) {
                return null;
            }
        }
        if (values.size() == 1) {
            return new Constant(values.get(0));
        }
        List<Expr> probabilities = new ArrayList<>();
        for (int value = 0; value < values.size(); value++) {
            List<Expr> column = new ArrayList<>();
            for (int cell : which) {
                column.add(cell == value ? Constant.ONE : Constant.ZERO);
            }
            probabilities.add(Table.of(table.scope(), column));
        }
        if (table.scope().stream().allMatch(variable -> variable.values() < values.size())) {
            dropImpossible(values, probabilities);
        }
        inference.beginNode(probabilities);
        RandomVariable one = inference.assume(Law.of(Categorical.FAMILY, probabilities), slot);
        return Table.over(one, value -> new Constant(values.get(value)));
    }

    /**
     * Leaves out the values that are known never to occur. Otherwise a bounded random walk would gain an impossible
     * value at every step.
     */
    private void dropImpossible(List<Num> values, List<Expr> indicators) {
        Expr impossible = Constant.ZERO;
        for (int value = values.size() - 1; value >= 0 && values.size() > 1; value--) {
            Num possible = ImpossibleCells.isPossible(core, indicators.get(value));
            if (possible != null && possible.is(0)) {
                values.remove(value);
                impossible = Algebra.add(impossible, indicators.remove(value));
            }
        }
        // The cells that cannot occur still need some value.
        indicators.set(0, Algebra.add(indicators.get(0), impossible));
    }

    private static boolean isEqual(Num a, Num b) {
        return a.sameAs(b) || a.equalTo(b).isTrue();
    }

    /** Evaluates memory, and gives the variables that it mentions. */
    private Set<RandomVariable> live() {
        Set<RandomVariable> live = new HashSet<>();
        for (int slot = 0; slot < memory.size(); slot++) {
            Value value = memory.get(slot);
            if (value != null) {
                Origin origin = slots.get(slot);
                memory.set(slot, Compound.map(value, expr -> {
                    Expr now = state.eval(expr);
                    Undefined undefined = Undefined.in(now);
                    if (undefined != null && undefined.kind() != Undefined.Kind.NOTHING_YET) {
                        throw undefined.toFault(origin.line(), "the memory of " + origin);
                    }
                    live.addAll(undefined == null ? now.variables() : List.of());
                    return undefined == null ? now : undefined;
                }));
            }
        }
        return live;
    }
}
