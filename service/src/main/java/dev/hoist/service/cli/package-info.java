/** The {@code hoist} command. Only {@code serve} loads Vert.x. */
package dev.hoist.service.cli;
