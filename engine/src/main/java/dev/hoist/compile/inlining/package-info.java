/** Builds the graph from a syntax tree: it resolves names, inlines every call, and defines the language's library. */
package dev.hoist.compile.inlining;
