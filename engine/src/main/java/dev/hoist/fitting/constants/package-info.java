/** Which constants a likelihood depends on, the range of each, and the coordinates on which a search moves them. */
package dev.hoist.fitting.constants;
