/** The particle filter: weights, resampling, summaries, snapshots, and the plan of what will be drawn. */
package dev.hoist.filter;
