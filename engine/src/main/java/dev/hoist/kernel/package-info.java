/** Compiles recorded steps to JVM bytecode, and runs a population of particles through it. */
package dev.hoist.kernel;
