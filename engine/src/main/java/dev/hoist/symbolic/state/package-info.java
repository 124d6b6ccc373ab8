/** The symbolic state of the paper's Section 3: each random variable with its distribution given its parents. */
package dev.hoist.symbolic.state;
