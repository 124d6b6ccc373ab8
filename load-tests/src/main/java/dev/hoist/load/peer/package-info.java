/** Kalman filters on other Java libraries, and the dense model that they are compared on. */
package dev.hoist.load.peer;
