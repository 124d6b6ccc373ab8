/** Infers and checks types, which include the sizes of arrays. */
package dev.hoist.compile.types;
