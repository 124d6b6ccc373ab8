/** The command line of the benchmarks. Each kind of benchmark has a package below this one. */
package dev.hoist.load;
