/** Runs one step of a program for one particle, against the symbolic interface. */
package dev.hoist.step;
