package dev.hoist.filter;

import dev.hoist.step.Outcome;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.trace.Branches;
import dev.hoist.trace.Cancellation;
import dev.hoist.trace.Chooser;
import dev.hoist.trace.KeyedRandom;
import dev.hoist.trace.RoutineRunner;
import dev.hoist.trace.RoutineTable;
import dev.hoist.trace.Tape;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds what a model can draw, by stepping each shape that it can reach with every guard taken both ways. If the search
 * ends within its budget, the result holds for all inputs. It also follows paths that no input takes, so it may report
 * a draw that never happens.
 */
public final class ShapeExplorer {
    private static final int MAX_RUNS = 20_000;
    /** Keeps one shape with endless paths, such as one for each length of a list, from using up the budget. */
    private static final int MAX_RUNS_OF_A_SHAPE = 4096;

    private static final long MAX_WORK = 2_000_000;
    private static final int TAPE_CAPACITY = 1_000_000;
    private static final int ENDLESS = 64;

    /** A step from one shape to the next, with every input given, and the variables that it draws. */
    private record Edge(Shape to, Set<Origin> draws) {}

    private final Stepper stepper;
    private final Map<Shape, Set<Edge>> edges = new LinkedHashMap<>();
    private final Set<Shape> finished = new HashSet<>();
    private final Deque<Shape> pending = new ArrayDeque<>();
    private final Map<Origin, String> reasons = new LinkedHashMap<>();
    private final Map<Origin, DrawRecord> records = new HashMap<>();
    private final Stepper.Given given = nothingGiven();
    private int runs;
    private long work;

    public ShapeExplorer(Stepper stepper) {
        this.stepper = stepper;
        reach(stepper.initialShape());
        while (!pending.isEmpty() && hasBudget()) {
            explore(pending.remove());
        }
    }

    /** Whether every path from every shape was seen. */
    public boolean isClosed() {
        return finished.size() == edges.size();
    }

    /** The most random variables in any of the shapes found. */
    public int mostVariables() {
        return edges.keySet().stream().mapToInt(Shape::variables).max().orElse(0);
    }

    /** Each variable that some path draws, and why. */
    public Map<Origin, String> reasons() {
        return reasons;
    }

    /** Whether every stream that gives all its inputs comes to a step that makes such a draw. */
    public boolean isSureToDraw(Predicate<Origin> counted) {
        Map<Shape, List<Shape>> avoiding = new HashMap<>();
        Map<Shape, Integer> entering = new HashMap<>();
        Deque<Shape> next = new ArrayDeque<>(List.of(stepper.initialShape()));
        boolean meetsDraw = false;
        while (!next.isEmpty()) {
            Shape shape = next.pop();
            if (!finished.contains(shape)) {
                return false;
            }
            List<Shape> onward = new ArrayList<>();
            if (avoiding.putIfAbsent(shape, onward) == null) {
                for (Edge edge : edges.getOrDefault(shape, Set.of())) {
                    if (edge.draws.stream().anyMatch(counted)) {
                        meetsDraw = true;
                    } else {
                        onward.add(edge.to);
                        entering.merge(edge.to, 1, Integer::sum);
                    }
                }
                next.addAll(onward);
            }
        }
        // A stream can avoid the draw for ever only if the steps without it form a cycle. Remove the shapes that no
        // such step enters: any that remain lie on a cycle or after one.
        avoiding.keySet().stream().filter(shape -> !entering.containsKey(shape)).forEach(next::add);
        while (!next.isEmpty()) {
            for (Shape to : Objects.requireNonNull(avoiding.remove(next.pop()))) {
                if (entering.merge(to, -1, Integer::sum) == 0) {
                    next.add(to);
                }
            }
        }
        return meetsDraw && avoiding.isEmpty();
    }

    /** The records that those reasons are from. */
    public Map<Origin, DrawRecord> records() {
        return records;
    }

    private static Stepper.Given nothingGiven() {
        KeyedRandom draws = new KeyedRandom();
        RoutineRunner idle = new RoutineRunner(new RoutineTable(), new Chooser(new Branches(bytes -> {}), draws));
        return new Stepper.Given(new double[0], new double[0], draws, idle, new Cancellation());
    }

    private boolean hasBudget() {
        return runs < MAX_RUNS && work < MAX_WORK;
    }

    private void reach(Shape shape) {
        if (edges.putIfAbsent(shape, new LinkedHashSet<>()) == null) {
            pending.add(shape);
        }
    }

    /**
     * Tries the paths from a shape, breadth first. A script lists the answers to the first guards, and later guards are
     * answered true. Each of those later guards adds a script that answers it false.
     */
    private void explore(Shape shape) {
        double[] row = new double[shape.width()];
        Arrays.fill(row, 0.5);
        Deque<List<Boolean>> scripts = new ArrayDeque<>(List.of(List.of()));
        boolean whole = true;
        for (int run = 0; !scripts.isEmpty(); run++) {
            if (run == MAX_RUNS_OF_A_SHAPE || !hasBudget()) {
                return;
            }
            List<Boolean> taken = new ArrayList<>(scripts.remove());
            int scripted = taken.size();
            int[] asked = {0};
            Tape tape = Tape.exploring(TAPE_CAPACITY, () -> {
                if (asked[0] == taken.size()) {
                    taken.add(true);
                }
                return taken.get(asked[0]++);
            });
            whole &= step(shape, row, tape) && taken.size() - scripted <= ENDLESS;
            for (int i = scripted; i < Math.min(taken.size(), scripted + ENDLESS); i++) {
                List<Boolean> other = new ArrayList<>(taken.subList(0, i));
                other.add(false);
                scripts.add(other);
            }
        }
        if (whole) {
            finished.add(shape);
        }
    }

    /** False if the step was cut short by a limit, so that where it leads is unknown. */
    private boolean step(Shape shape, double[] row, Tape tape) {
        runs++;
        Stepper.Result result;
        try {
            result = stepper.step(shape, row, 0, given, tape);
        } catch (Fault fault) {
            boolean pastLimit = fault.kind() == Fault.Kind.LIMIT_EXCEEDED;
            work += pastLimit
                    ? MAX_WORK
                    : tape.entries().size() + stepper.program().body().size();
            return !pastLimit;
        }
        work += result.work() + tape.entries().size();
        Outcome outcome = result.outcome();
        if (outcome.faulted()) {
            return true;
        }
        Set<Origin> draws = new HashSet<>();
        for (List<DrawRecord> some : List.of(outcome.stateDraws(), outcome.summaryDraws())) {
            for (DrawRecord drawn : some) {
                draws.add(drawn.origin());
                if (drawn.outranks(reasons.get(drawn.origin()))) {
                    reasons.put(drawn.origin(), drawn.reason());
                    records.put(drawn.origin(), drawn);
                }
            }
        }
        Shape next = outcome.shape();
        if (next != null) {
            reach(next);
            if (result.complete()) {
                Objects.requireNonNull(edges.get(shape)).add(new Edge(next, draws));
            }
        }
        return true;
    }
}
