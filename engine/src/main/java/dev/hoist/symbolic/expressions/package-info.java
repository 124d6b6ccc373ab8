/** The values of a running model: numbers, expressions over random variables, and tuples and lists of them. */
package dev.hoist.symbolic.expressions;
