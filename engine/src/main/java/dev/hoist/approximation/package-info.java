/**
 * The numerical methods for what no conjugate rule covers: regression, quadrature and splitting. They work on plain
 * doubles, and steps call them as routines.
 */
package dev.hoist.approximation;
