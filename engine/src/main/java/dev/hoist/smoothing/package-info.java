/** Remembering a series, and going back over it to give each step's posterior given all the ticks. */
package dev.hoist.smoothing;
