/**
 * The inference methods, and what they compute from a state. Semi-symbolic inference follows Atkinson, Yuan, Baudart,
 * Mandel and Carbin (OOPSLA 2022), Section 4, and {@link dev.hoist.symbolic.methods.Hoist} is their Algorithm 2.
 */
package dev.hoist.symbolic.methods;
