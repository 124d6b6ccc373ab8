/**
 * Semi-symbolic inference, after Atkinson, Yuan, Baudart, Mandel and Carbin (OOPSLA 2022), Section 4. {@link
 * dev.hoist.symbolic.Swap} is their Algorithm 1 and {@link dev.hoist.symbolic.Hoist} their Algorithm 2.
 */
package dev.hoist.symbolic;
