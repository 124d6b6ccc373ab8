package dev.hoist.compile;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks what the interpreter relies on, above all that a register has been set whenever it is read. */
final class Contract {
    /** For each register that is in scope, the clocks that hold when it is set. */
    private final Map<Integer, Set<Instruction.Clock>> set = new HashMap<>();

    private final Set<Integer> targets = new HashSet<>();
    private final Set<Integer> touched = new HashSet<>();
    private final Set<Integer> written = new HashSet<>();

    private Contract() {}

    static void check(Program program) {
        Contract contract = new Contract();
        contract.run(program.constants(), Set.of(), false);
        program.parameters().forEach(parameter -> contract.read(parameter.register(), Set.of()));
        contract.run(program.body(), Set.of(), true);
        program.outputs().forEach(output -> contract.read(output.register(), Set.of()));
        assertEquals(program.registers(), contract.targets.size());
        assertEquals(program.slots().size(), contract.written.size());
        assertEquals(contract.written, contract.touched, "every slot is both written and used");
        assertEquals(
                program.slots().size(),
                program.slots().stream().map(Program.Slot::key).distinct().count());
    }

    private void run(List<Instruction> instructions, Set<Instruction.Clock> outer, boolean hasSlots) {
        for (Instruction instruction : instructions) {
            Set<Instruction.Clock> clocks = outer;
            if (instruction.clock() != null) {
                assertTrue(set.containsKey(instruction.clock().selector()), "a selector comes before its clock");
                clocks = with(set.get(instruction.clock().selector()), instruction.clock());
            }
            Operation operation = instruction.operation();
            for (int operand : operands(operation)) {
                read(operand, clocks);
            }
            if (operation instanceof Operation.Merge merge) {
                for (int i = 0; i < merge.branches().size(); i++) {
                    read(merge.branches().get(i), with(clocks, new Instruction.Clock(merge.selector(), i)));
                }
            } else if (operation instanceof Operation.Iterate loop) {
                for (int argument : loop.arguments()) {
                    define(argument, clocks);
                }
                run(loop.body(), clocks, false);
                read(loop.result(), clocks);
                loop.arguments().forEach(set::remove);
                loop.body().forEach(inner -> set.remove(inner.target()));
            } else {
                checkSlots(operation, hasSlots);
            }
            define(instruction.target(), clocks);
        }
    }

    private void checkSlots(Operation operation, boolean hasSlots) {
        if (operation instanceof Operation.Read read) {
            touched.add(read.slot());
        } else if (operation instanceof Operation.IsEmpty test) {
            assertFalse(written.contains(test.slot()), "a test comes before the write");
            touched.add(test.slot());
        } else if (operation instanceof Operation.Write write) {
            assertTrue(written.add(write.slot()), "a slot has one write");
        } else if (operation instanceof Operation.Clear clear) {
            assertTrue(clear.slots().stream().noneMatch(slot -> touched.contains(slot) || written.contains(slot)));
        } else {
            return;
        }
        assertTrue(hasSlots, "constants and loops touch no slot");
    }

    private void define(int register, Set<Instruction.Clock> clocks) {
        assertTrue(targets.add(register));
        assertNull(set.put(register, clocks));
    }

    private void read(int register, Set<Instruction.Clock> clocks) {
        assertTrue(
                set.containsKey(register) && clocks.containsAll(set.get(register)), "register " + register + " is set");
    }

    private static Set<Instruction.Clock> with(Set<Instruction.Clock> clocks, Instruction.Clock clock) {
        Set<Instruction.Clock> all = new HashSet<>(clocks);
        all.add(clock);
        return all;
    }

    private static List<Integer> operands(Operation operation) {
        List<Integer> operands = new ArrayList<>();
        for (var component : operation.getClass().getRecordComponents()) {
            if (!Set.of("index", "cases", "slot", "slots", "branches", "arguments", "body", "result")
                    .contains(component.getName())) {
                Object value;
                try {
                    value = component.getAccessor().invoke(operation);
                } catch (ReflectiveOperationException e) {
                    throw new LinkageError(component.getName(), e);
                }
                for (Object item : value instanceof List<?> list ? list : List.of(value)) {
                    if (item instanceof Integer register) {
                        operands.add(register);
                    }
                }
            }
        }
        return operands;
    }
}
