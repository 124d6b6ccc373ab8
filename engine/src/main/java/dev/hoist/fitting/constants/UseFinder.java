package dev.hoist.fitting.constants;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.distribution.Families;
import dev.hoist.distribution.Family;
import dev.hoist.fitting.constants.Use.Phase;
import dev.hoist.fitting.constants.Use.Role;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Follows each {@code observe} and {@code factor} backwards, to the constants that it depends on and how it uses them. */
final class UseFinder {
    /** In a path, any item. */
    static final int ANY = -1;

    /** Past this many uses of one register, the rest are taken as one of which nothing is known. */
    private static final int MOST_USES = 256;
    /** The same for all the registers together. */
    private static final int MOST_DEMANDS = 200_000;

    /** A use of the part of a value that the path's indices lead to. */
    record PartUse(List<Integer> path, Use use) {}

    private record Demand(int register, List<Integer> path, Use use) {}

    /** By the index of the parameter. */
    final Map<Integer, List<PartUse>> uses = new TreeMap<>();
    /** Sets of parameters that are listed as the probabilities of one {@code categorical}. */
    final Set<List<Integer>> simplices = new LinkedHashSet<>();

    private final Dataflow flow;
    private final Set<Integer> overridden;
    private final OperandUses operands;
    private final Set<Demand> seen = new HashSet<>();
    private final Deque<Demand> pending = new ArrayDeque<>();
    private final int[] counts;

    /** A parameter that is defined from others is followed to them, unless it is {@code overridden}. */
    UseFinder(Dataflow flow, Set<Integer> overridden) {
        this.flow = flow;
        this.overridden = overridden;
        this.counts = new int[flow.program.registers()];
        this.operands = new OperandUses(flow, this::demand);
        Use opaque = Use.of(Role.OTHER, -1);
        for (Instruction scoring : flow.scorings) {
            followClock(scoring.target(), opaque);
            if (scoring.operation() instanceof Operation.Observe observe) {
                int input = inputAt(observe.value());
                demand(observe.distribution(), Use.of(Role.LAW, input));
                demand(observe.value(), Use.of(Role.LOCATION, -1));
            } else if (scoring.operation() instanceof Operation.Factor factor) {
                demand(factor.logWeight(), opaque);
            } else if (scoring.operation() instanceof Operation.Iterate loop
                    && loop.kind() == Operation.Iterate.Kind.INIT) {
                demand(loop.operands().get(0), opaque);
            }
        }
        while (!pending.isEmpty()) {
            Demand next = pending.remove();
            followClock(next.register, next.use);
            follow(next.register, next.path, next.use);
        }
    }

    /** The input of which the register is the whole or a part, or -1. */
    private int inputAt(int register) {
        Operation operation = flow.operation(flow.original(register));
        List<Integer> indexed = flow.operandsOf(Primitive.INDEX, register);
        if (operation instanceof Operation.Project project) {
            return inputAt(project.source());
        }
        return operation instanceof Operation.Input input
                ? input.index()
                : indexed.isEmpty() ? -1 : inputAt(indexed.get(0));
    }

    private void demand(int register, Use use) {
        demand(register, List.of(), use);
    }

    private void demand(int register, List<Integer> path, Use use) {
        Demand demand = counts[register] < MOST_USES && seen.size() < MOST_DEMANDS
                ? new Demand(register, path, use)
                : new Demand(register, List.of(), use.opaque());
        if (seen.add(demand)) {
            counts[register]++;
            pending.add(demand);
        }
    }

    private void followClock(int register, Use use) {
        Instruction.Clock clock = flow.clock(register);
        if (clock != null) {
            demand(clock.selector(), use.opaque());
        }
    }

    private void follow(int register, List<Integer> path, Use use) {
        Operation operation = flow.operation(register);
        Operation.Iterate enclosing = flow.loopOf(register);
        if (enclosing != null) {
            followArgument(enclosing, enclosing.arguments().indexOf(register), path, use);
        } else if (operation instanceof Operation.Parameter parameter) {
            if (overridden.contains(parameter.index()) || !flow.isAdjustable(parameter.definition())) {
                uses.computeIfAbsent(parameter.index(), index -> new ArrayList<>())
                        .add(new PartUse(path, use));
            } else {
                demand(parameter.definition(), path, use);
            }
        } else if (operation instanceof Operation.Apply apply) {
            followPrimitive(apply, path, use);
        } else if (operation instanceof Operation.Build build) {
            followItems(build.items(), path, use);
        } else if (operation instanceof Operation.Project project) {
            demand(project.source(), prefixed(project.index(), path), use);
        } else if (operation instanceof Operation.If choice) {
            demand(choice.condition(), use.opaque());
            demand(choice.then(), path, use);
            demand(choice.otherwise(), path, use);
        } else if (operation instanceof Operation.Merge merge) {
            followBranches(register, merge, path, use);
        } else if (operation instanceof Operation.Sample sample) {
            Use law = use.as(Role.LAW).withInput(use.role() == Role.LOCATION ? use.input() : -1);
            demand(sample.distribution(), use.phase() == Phase.KEPT ? law.during(Phase.PRIOR) : law);
        } else if (operation instanceof Operation.Distribution law) {
            followLaw(law, use);
        } else if (operation instanceof Operation.Iterate loop) {
            followLoop(loop, path, use);
        } else if (operation instanceof Operation.Read) {
            // A range that is narrowed on each turn through memory would never settle.
            Use settled = use.low() == 0 && use.high() == 1
                    ? use
                    : use.low() == 0 ? use.within(0, Use.INFINITY) : use.as(use.role());
            flow.sources(register).forEach(write -> demand(write, path, settled));
        } else if (operation instanceof Operation.Write || operation instanceof Operation.Force) {
            demand(flow.sources(register).get(0), path, use);
        } else {
            flow.sources(register).forEach(source -> demand(source, use.opaque()));
        }
    }

    private void followPrimitive(Operation.Apply apply, List<Integer> path, Use use) {
        List<Integer> all = apply.operands();
        int first = all.get(0);
        int last = all.get(all.size() - 1);
        switch (apply.primitive()) {
            case COPY, SCALAR -> demand(first, path, use);
            case INDEX -> {
                double index = flow.literal(last);
                demand(first, prefixed(Double.isNaN(index) ? ANY : (int) index, path), use);
                demand(last, use.opaque());
            }
            case APPEND, DROP_LAST -> all.forEach(sequence -> demand(sequence, prefixed(ANY, rest(path)), use));
            case CONS, WINDOW -> {
                demand(all.get(all.size() - 2), rest(path), use);
                demand(last, prefixed(ANY, rest(path)), use);
            }
            default -> operands.follow(apply, use);
        }
    }

    private void followItems(List<Integer> items, List<Integer> path, Use use) {
        if (path.isEmpty() && (use.role() == Role.COVARIANCE || use.role() == Role.PATTERN)) {
            followCovariance(items, use);
        } else if (path.isEmpty() && use.role() == Role.SIMPLEX) {
            items.forEach(item -> demand(item, use.as(Role.PROBABILITY, 0, 1)));
            noteSimplex(items);
        } else {
            for (int i = 0; i < items.size(); i++) {
                if (path.isEmpty() || path.get(0) == ANY || path.get(0) == i) {
                    demand(items.get(i), rest(path), use);
                }
            }
        }
    }

    private void followCovariance(List<Integer> rows, Use use) {
        for (int row = 0; row < rows.size(); row++) {
            for (int column = 0; column < rows.size(); column++) {
                boolean first = hasUnitVariance(rows, Math.min(row, column));
                Use cell = use.as(Role.CROSS_TERM);
                if (row == column) {
                    cell = use.withRole(Role.VARIANCE).within(0, Use.INFINITY);
                } else if (first) {
                    // The state-space form of a moving average has the covariance (1, a)' (1, a).
                    cell = hasUnitVariance(rows, Math.max(row, column)) ? use.as(Role.OTHER, -1, 1) : use.as(Role.ECHO);
                }
                demand(rows.get(row), List.of(column), cell);
            }
        }
    }

    private boolean hasUnitVariance(List<Integer> rows, int index) {
        return flow.operation(flow.original(rows.get(index))) instanceof Operation.Build row
                && flow.literal(row.items().get(index)) == 1;
    }

    private void noteSimplex(List<Integer> items) {
        List<Integer> parameters = new ArrayList<>();
        for (int item : items) {
            if (flow.operation(flow.original(item)) instanceof Operation.Parameter parameter) {
                parameters.add(parameter.index());
            } else if (Double.isNaN(flow.literal(item))) {
                return;
            }
        }
        if (Set.copyOf(parameters).size() == parameters.size()) {
            simplices.add(parameters);
        }
    }

    private void followBranches(int register, Operation.Merge merge, List<Integer> path, Use use) {
        demand(merge.selector(), use.opaque());
        for (int i = 0; i < merge.branches().size(); i++) {
            boolean first = i == 1 && use.phase() != Phase.PRIOR && flow.marksFirstStep(merge);
            Phase phase = !first ? use.phase() : keepsItsValue(register, merge) ? Phase.KEPT : Phase.PRIOR;
            demand(merge.branches().get(i), path, use.during(phase));
        }
    }

    /** Whether it is an {@code init} with no other equation. */
    private boolean keepsItsValue(int register, Operation.Merge merge) {
        int later = flow.original(merge.branches().get(0));
        return flow.operation(later) instanceof Operation.Read
                && flow.sources(later).stream()
                        .allMatch(write -> flow.original(flow.sources(write).get(0)) == register);
    }

    private void followLoop(Operation.Iterate loop, List<Integer> path, Use use) {
        int first = loop.operands().get(0);
        switch (loop.kind()) {
            case INIT, MAP -> {
                demand(loop.result(), rest(path), path.isEmpty() ? OperandUses.ofItems(use) : use);
                if (loop.kind() == Operation.Iterate.Kind.INIT) {
                    demand(first, use.opaque());
                }
            }
            case FILTER -> {
                demand(first, prefixed(ANY, rest(path)), use);
                demand(loop.result(), use.opaque());
            }
            case FOLD -> followArgument(loop, 0, path, use);
            case ITER -> {}
        }
    }

    private void followArgument(Operation.Iterate loop, int argument, List<Integer> path, Use use) {
        int operand = loop.operands().get(argument);
        if (loop.kind() == Operation.Iterate.Kind.FOLD && argument == 0) {
            demand(operand, path, use);
            demand(loop.result(), path, use);
        } else if (loop.kind() == Operation.Iterate.Kind.INIT) {
            demand(operand, use.opaque());
        } else {
            demand(operand, prefixed(ANY, path), use);
        }
    }

    private void followLaw(Operation.Distribution law, Use use) {
        List<Integer> parameters = law.parameters();
        switch (law.name()) {
            case "dirac", "shuffle" -> demand(parameters.get(0), use.as(Role.LOCATION));
            case "categorical" -> demand(parameters.get(0), use.as(Role.SIMPLEX));
            case "mv_gaussian" -> {
                demand(parameters.get(0), use.as(Role.LOCATION));
                demand(parameters.get(1), use.as(Role.COVARIANCE));
            }
            default -> {
                for (int i = 0; i < parameters.size(); i++) {
                    demand(parameters.get(i), ofParameter(Families.named(law.name()), i, use));
                }
            }
        }
    }

    private static Use ofParameter(Family family, int index, Use law) {
        boolean locationAndScale =
                family.name().equals("gaussian") || family.name().equals("student_t");
        boolean inReadingUnits = locationAndScale
                ? index < 2
                : family.name().equals("poisson") || family.name().equals("uniform_float");
        Use use = inReadingUnits ? law : law.withInput(-1);
        return switch (family.parameter(index).domain()) {
            case REAL -> use.as(Role.LOCATION);
            case NON_NEGATIVE, POSITIVE ->
                use.as(locationAndScale && index == 1 ? Role.VARIANCE : Role.RATE, 0, Use.INFINITY);
            case PROBABILITY, POSITIVE_PROBABILITY -> use.as(Role.PROBABILITY, 0, 1);
            case INTEGER, COUNT -> use.opaque();
        };
    }

    private static List<Integer> prefixed(int index, List<Integer> path) {
        List<Integer> longer = new ArrayList<>(List.of(index));
        longer.addAll(path);
        return longer;
    }

    private static List<Integer> rest(List<Integer> path) {
        return path.isEmpty() ? path : path.subList(1, path.size());
    }
}
