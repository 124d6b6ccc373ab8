/** Numbers that record what is done to them, so that one run of the interpreter can be replayed as a kernel. */
package dev.hoist.trace;
