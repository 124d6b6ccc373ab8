/** The log likelihood of some series as a function of the coordinates, with each pass counted. */
package dev.hoist.fitting.likelihood;
