/** The table of speed ratios. Each row is measured in a JVM of its own. */
package dev.hoist.load.speed;
