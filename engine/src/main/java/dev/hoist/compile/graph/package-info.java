/** The dataflow graph of a model whose calls are inlined. Every pass of the compiler works on it. */
package dev.hoist.compile.graph;
