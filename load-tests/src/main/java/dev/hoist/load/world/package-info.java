/** The benchmarks' simulated worlds, with their controllers and losses. */
package dev.hoist.load.world;
