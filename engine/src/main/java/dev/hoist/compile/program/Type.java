package dev.hoist.compile.program;

import java.util.List;

/**
 * The type of a value once inference has finished. At run time a value is a number or a sequence of values: a bool is
 * 0 or 1, an enumeration is its case's index, and tuples, records, arrays and lists are sequences.
 */
public sealed interface Type {
    /** The numbers. */
    enum Scalar implements Type {
        FLOAT,
        INT,
        BOOL
    }

    /** A declared enumeration. */
    record EnumOf(String name, List<String> cases) implements Type {}

    /** A tuple; unit is the one with no items. */
    record TupleOf(List<Type> items) implements Type {}

    /** A declared record, with its fields in the order of the declaration. */
    record RecordOf(String name, List<String> fields, List<Type> items) implements Type {}

    /** An array, whose size is known at compile time. */
    record ArrayOf(Type item, int size) implements Type {}

    /** A list, whose length may change from step to step. */
    record ListOf(Type item) implements Type {}
}
