/** Draws a series' estimates, readings and residuals as SVG, in a size that does not grow with the series. */
package dev.hoist.service.plot;
