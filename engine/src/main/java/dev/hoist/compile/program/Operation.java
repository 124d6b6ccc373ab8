package dev.hoist.compile.program;

import java.util.List;

/** What an {@link Instruction} computes. Operands are register numbers unless they are called slots or indices. */
public sealed interface Operation {
    /** A number. */
    record Literal(double value) implements Operation {}

    /** The tick's value for the input with this index in {@link Program#inputs}. An absent signal is missing. */
    record Input(int index) implements Operation {}

    /** The session's value for the parameter with this index, if it has one; otherwise that of {@code definition}. */
    record Parameter(int index, int definition) implements Operation {}

    /** A pure operation. */
    record Apply(Primitive primitive, List<Integer> operands) implements Operation {}

    /** A tuple, record, array or list of these items. */
    record Build(List<Integer> items) implements Operation {}

    /** One item of a tuple or a record. */
    record Project(int source, int index) implements Operation {}

    /** Both sides have been computed, and a symbolic condition stays symbolic. */
    record If(int condition, int then, int otherwise) implements Operation {}

    /** A selector: the number of a bool or an enumeration, below {@code cases}. Draws a symbolic subject. */
    record Select(int subject, int cases) implements Operation {}

    /** A selector: 1 if the signal is present, when it can be used as its value; 0 if not. */
    record IsPresent(int signal) implements Operation {}

    /** A selector: 1 if the slot has not been written since the start or since it was cleared; 0 if it has. */
    record IsEmpty(int slot) implements Operation {}

    /** The branch that the selector names. The other branches' registers need not have been set. */
    record Merge(int selector, List<Integer> branches) implements Operation {}

    /** What the slot held when the step began. An empty slot gives an undefined value, as {@code pre} does at first. */
    record Read(int slot) implements Operation {}

    /** Sets the slot for the next step, so it may come before or after this step's reads. Gives unit. */
    record Write(int slot, int source) implements Operation {}

    /** Empties the slots. It must come before every other operation on them in the step. Gives unit. */
    record Clear(List<Integer> slots) implements Operation {}

    /** A distribution as a value, by its name in the language (aliases resolved), with one operand a parameter. */
    record Distribution(String name, List<Integer> parameters) implements Operation {}

    /** The language's {@code sample}. The name, that of the variable being defined, is for reports to the user. */
    record Sample(int distribution, String name) implements Operation {}

    /** The language's {@code observe}. The name is that of the observed input or variable. Gives unit. */
    record Observe(int distribution, int value, String name) implements Operation {}

    /** The language's {@code factor}. Gives unit. */
    record Factor(int logWeight) implements Operation {}

    /** The language's {@code value}, on any type. */
    record Force(int source) implements Operation {}

    /**
     * Runs {@code body} once for each item, first to last, with the {@code arguments} registers set as the kind says,
     * and takes each run's result from {@code result}. The body may read outer registers and touches no slot.
     */
    record Iterate(Kind kind, List<Integer> operands, List<Integer> arguments, List<Instruction> body, int result)
            implements Operation {
        /** Each serves arrays and lists alike. */
        public enum Kind {
            /** Operands: the length. Arguments: the index. */
            INIT,
            /** Operands: the sequence. Arguments: the item. */
            MAP,
            /** Operands: the sequence. Arguments: the item. Draws a symbolic result. */
            FILTER,
            /** Operands: the first accumulator, the sequence. Arguments: the accumulator, the item. */
            FOLD,
            /** Operands: one sequence, or two of one length. Arguments: an item of each. Gives unit. */
            ITER
        }
    }
}
