/**
 * The filters that one would write by hand for each benchmark: the engine's algorithm, on primitive arrays. They are
 * the yardstick for its speed, and share no code with it.
 */
package dev.hoist.load.hand;
