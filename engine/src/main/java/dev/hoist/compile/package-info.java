/**
 * Turns a syntax tree into a checked program. {@link dev.hoist.compile.Compiler} runs the passes, which are in the
 * packages below this one.
 */
package dev.hoist.compile;
