package dev.hoist.compile.program;

/**
 * The pure operations. Wherever one takes a float it also takes an array of one float, or an array of one such array.
 */
public enum Primitive {
    // On floats.
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    POWER,
    NEGATE,
    SQRT,
    EXP,
    LOG,
    SIN,
    COS,
    TAN,
    ATAN,
    /** Takes y, then x. */
    ATAN2,
    TANH,
    FLOOR,
    /** Rounds a float towards zero, to an int. */
    TRUNCATE,

    // On ints. NEGATE serves them too.
    INT_ADD,
    INT_SUBTRACT,
    INT_MULTIPLY,
    INT_DIVIDE,
    INT_MOD,

    // On floats or ints.
    ABS,
    MIN,
    MAX,
    LESS,
    LESS_OR_EQUAL,

    /** Compares any two values of one type, item by item. */
    EQUAL,
    AND,
    OR,
    NOT,

    /** Returns its argument. */
    COPY,
    /** Takes the float out of an array of size 1, however deeply nested; returns a float as it is. */
    SCALAR,

    /** Takes an array and an index, which may be symbolic. */
    INDEX,
    /** The length of an array or a list. */
    LENGTH,
    /** Takes an item and a list. */
    CONS,
    APPEND,
    /** A matrix times a matrix or a vector, a vector times a matrix, or the dot product of two vectors. */
    MATRIX_PRODUCT,
    /** Adds two vectors or two matrices. */
    ARRAY_ADD,
    ARRAY_SUBTRACT,
    /** Takes a float and a vector or a matrix. */
    ARRAY_SCALE,
    DIAGONAL,
    /** Takes the size. */
    IDENTITY,
    /** Takes the size, and gives a vector. */
    ZEROS,
    TRANSPOSE,

    /**
     * Takes n, x and the n values before x, newest first. Gives the array of those n + 1 values, x first. At the first
     * step there are no earlier values, and x is repeated in their place.
     */
    WINDOW,
    /** An array without its last item: what a window passes on to the next step. */
    DROP_LAST
}
