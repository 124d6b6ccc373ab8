/** Work on a whole series of ticks that one request brings: fitting, smoothing and assessing. Nothing is stored. */
package dev.hoist.service.series;
