/** Parses a model's text into a syntax tree that keeps its positions. */
package dev.hoist.syntax;
