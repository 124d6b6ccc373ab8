/** Implements the public API on the layers below it. Not exported. */
package dev.hoist.impl;
