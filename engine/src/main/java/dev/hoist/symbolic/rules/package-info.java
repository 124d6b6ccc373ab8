/**
 * The conjugate rules, one class each. {@link dev.hoist.symbolic.rules.Swap}, the paper's Algorithm 1, applies them.
 */
package dev.hoist.symbolic.rules;
