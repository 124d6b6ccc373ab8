/** The {@code hoist} command. {@code run} loads neither Vert.x nor databind, which keeps its start quick. */
package dev.hoist.service.cli;
