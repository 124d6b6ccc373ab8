/** The distributions, one class each, computed on recordable numbers. */
package dev.hoist.distribution;
