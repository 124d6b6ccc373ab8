/** The compiler's result: a list of instructions, with its inputs, outputs and memory slots. */
package dev.hoist.compile.program;
