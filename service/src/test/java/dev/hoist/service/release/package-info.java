/**
 * Checks that what was written against a release, or stored with it, works with today's build. They use only jars and
 * HTTP. {@code .ci/guard} builds the releases and runs the classes named {@code …Check}; {@code mvn verify} does not.
 */
package dev.hoist.service.release;
