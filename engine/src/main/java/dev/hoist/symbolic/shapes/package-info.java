/** Splits a particle into its structure, which many particles share, and a row of its own numbers. */
package dev.hoist.symbolic.shapes;
