package dev.hoist.compile.scheduling;

import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.MemoryCell;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.inlining.ArithmeticBuilder;
import dev.hoist.compile.inlining.EntryPorts;
import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.compile.types.FinalTypes;
import dev.hoist.compile.types.SizeEvaluator;
import dev.hoist.syntax.Quoting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Numbers the live nodes and writes them out as a {@link Program}. */
public final class ProgramEmitter {
    private final FinalTypes types;
    private final Map<GraphNode, Integer> registers = new HashMap<>();
    private final Map<MemoryCell, Integer> slotNumbers = new HashMap<>();
    private final List<Program.Slot> slots = new ArrayList<>();
    private final Set<String> keys = new HashSet<>();
    private final Map<GraphNode, List<Integer>> cleared = new HashMap<>();
    private final Map<Loop, List<Instruction>> bodies = new HashMap<>();
    private final List<Instruction> constants = new ArrayList<>();
    private final List<Instruction> body = new ArrayList<>();
    private final List<Program.Parameter> parameters = new ArrayList<>();
    private int registerCount;

    public ProgramEmitter(FinalTypes types) {
        this.types = types;
    }

    /** Writes the program.
     *
     * @param live the live nodes, in the order in which they run */
    public Program emit(
            String entry, EntryPorts ports, List<GraphNode> reached, SizeEvaluator sizes, List<GraphNode> live) {
        for (GraphNode node : live) {
            if (node.kind != GraphNode.Kind.ALIAS) {
                registers.put(node, registerCount++);
            }
            if (node.kind == GraphNode.Kind.WRITE) {
                addSlot(node.cell());
            }
        }
        for (GraphNode constant : reached) {
            Type type = types.data(constant.type, constant);
            if (type != null) {
                constant.index = parameters.size();
                parameters.add(new Program.Parameter(constant.name, type, register(constant), sizes.isFixed(constant)));
            }
        }
        // The register for unit, which is written to the cells that only mark the first step.
        int unit = -1;
        for (GraphNode node : live) {
            if (node.kind == GraphNode.Kind.WRITE && node.operands.isEmpty() && unit < 0) {
                unit = registerCount++;
                body.add(0, new Instruction(unit, new Operation.Build(List.of()), null, node.position));
            }
            if (node.kind != GraphNode.Kind.ALIAS && node.kind != GraphNode.Kind.ARGUMENT) {
                NodeContext.Clock clock = node.site.clock();
                Instruction.Clock when =
                        clock == null ? null : new Instruction.Clock(register(clock.selector()), clock.value());
                destination(node.site).add(new Instruction(register(node), operation(node, unit), when, node.position));
            }
        }
        return new Program(
                entry,
                inputs(ports.inputs),
                outputs(ports.outputs),
                List.copyOf(parameters),
                List.copyOf(slots),
                registerCount,
                List.copyOf(constants),
                List.copyOf(body));
    }

    private List<Instruction> destination(NodeContext site) {
        Loop loop = site.loop();
        if (loop == null) {
            return site.constant() ? constants : body;
        }
        bodies.putIfAbsent(loop, new ArrayList<>());
        return Objects.requireNonNull(bodies.get(loop));
    }

    private void addSlot(MemoryCell cell) {
        String key = cell.key();
        if (!keys.add(key)) {
            key += "#" + slots.size();
        }
        for (NodeContext.Reset reset = cell.site.reset(); reset != null; reset = reset.outer()) {
            cleared.putIfAbsent(reset.clear(), new ArrayList<>());
            Objects.requireNonNull(cleared.get(reset.clear())).add(slots.size());
        }
        slotNumbers.put(cell, slots.size());
        slots.add(new Program.Slot(key, cell.name, cell.position));
    }

    private Operation operation(GraphNode node, int unit) {
        List<Integer> operands = registers(node.operands);
        int last = operands.size() - 1;
        return switch (node.kind) {
            case LITERAL -> new Operation.Literal(node.number);
            case INPUT -> new Operation.Input(node.index);
            case PARAMETER ->
                types.data(node.type, node) == null
                        ? new Operation.Apply(Primitive.COPY, operands)
                        : new Operation.Parameter(node.index, operands.get(0));
            case APPLY -> new Operation.Apply(ArithmeticBuilder.specialised(node), operands);
            case BUILD -> new Operation.Build(operands);
            case PROJECT -> new Operation.Project(operands.get(0), node.index);
            case IF -> new Operation.If(operands.get(0), operands.get(1), operands.get(2));
            case SELECT -> new Operation.Select(operands.get(0), node.index);
            case IS_PRESENT -> new Operation.IsPresent(operands.get(0));
            case IS_EMPTY -> new Operation.IsEmpty(slot(node));
            case MERGE -> new Operation.Merge(operands.get(0), operands.subList(1, last + 1));
            case READ -> new Operation.Read(slot(node));
            case WRITE -> new Operation.Write(slot(node), operands.isEmpty() ? unit : operands.get(0));
            case CLEAR -> new Operation.Clear(List.copyOf(cleared.getOrDefault(node, List.of())));
            case DISTRIBUTION -> new Operation.Distribution(node.name, operands);
            case SAMPLE -> new Operation.Sample(operands.get(0), node.name);
            case OBSERVE -> new Operation.Observe(operands.get(0), operands.get(1), observedName(node));
            case FACTOR -> new Operation.Factor(operands.get(0));
            case FORCE -> new Operation.Force(operands.get(0));
            case ITERATE -> {
                Loop loop = node.loop();
                List<Instruction> steps = List.copyOf(bodies.getOrDefault(loop, List.of()));
                yield new Operation.Iterate(
                        loop.kind, operands.subList(0, last), registers(loop.arguments), steps, operands.get(last));
            }
            case ALIAS, ARGUMENT -> throw new IllegalArgumentException(node.kind + " has no instruction");
        };
    }

    /** A name for what is observed: the input's or the variable's, or the position if it is any other expression. */
    private static String observedName(GraphNode observe) {
        GraphNode value = observe.operand(1);
        if (value.origin().kind == GraphNode.Kind.INPUT) {
            return value.origin().name;
        }
        while (value.kind == GraphNode.Kind.ALIAS && value.name.isEmpty()) {
            value = value.operand(0);
        }
        return value.kind == GraphNode.Kind.ALIAS
                ? value.name
                : "observe@" + observe.position.line() + ":" + observe.position.column();
    }

    private List<Program.Input> inputs(List<GraphNode> nodes) {
        List<Program.Input> inputs = new ArrayList<>();
        for (GraphNode node : nodes) {
            boolean signal = node.type.is(TypeTerm.Kind.SIGNAL);
            inputs.add(
                    new Program.Input(node.name, plain(signal ? node.type.part(0) : node.type, node, "input"), signal));
        }
        return List.copyOf(inputs);
    }

    private List<Program.Output> outputs(List<GraphNode> nodes) {
        List<Program.Output> outputs = new ArrayList<>();
        for (GraphNode node : nodes) {
            outputs.add(new Program.Output(node.name, plain(node.type, node, "output"), register(node), node.position));
        }
        return List.copyOf(outputs);
    }

    private Type plain(TypeTerm term, GraphNode node, String role) {
        Type type = types.data(term, node);
        if (type == null) {
            throw node.error(
                    "the " + role + " " + Quoting.quote(node.name) + " is " + node.type.describe() + ", but an " + role
                            + " must be plain data; "
                            + (role.equals("input")
                                    ? "pass a distribution's parameters, and each signal by itself"
                                    : "give a value, such as 'sample d'"));
        }
        return type;
    }

    private int slot(GraphNode node) {
        return Objects.requireNonNull(slotNumbers.get(node.cell()));
    }

    private int register(GraphNode node) {
        return Objects.requireNonNull(registers.get(node.origin()));
    }

    private List<Integer> registers(List<GraphNode> nodes) {
        List<Integer> numbers = new ArrayList<>();
        for (GraphNode node : nodes) {
            numbers.add(register(node));
        }
        return List.copyOf(numbers);
    }
}
