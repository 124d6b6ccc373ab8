/**
 * Turns the graph into a program: it drops dead code, checks initialisation and causality, and orders the instructions.
 */
package dev.hoist.compile.scheduling;
