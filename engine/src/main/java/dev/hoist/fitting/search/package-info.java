/** Finding a likelihood's maximum and the curvature there, on a smooth surface or a noisy one. */
package dev.hoist.fitting.search;
