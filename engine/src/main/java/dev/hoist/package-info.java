/**
 * Hoist's public API: compile a {@link dev.hoist.Model}, create a {@link dev.hoist.Filter}, and step it.
 *
 * <pre>{@code
 * Filter filter = Model.compile(source).newFilter();
 * Posterior posterior = filter.step(Map.of("flow", 1120.0));
 * double level = posterior.mean("level");
 * }</pre>
 *
 * <p>Every package below this one is internal and may change in any release.
 *
 * <p>Values cross the API as plain objects: a {@code Number} for a float or an int, a {@code Boolean} for a bool, a
 * {@code String} for an enumeration's case, a {@code List} for a tuple, array or list, a {@code Map} for a record, and
 * null for a missing value. On the way in, 1 and 0 also serve for a bool, 3.0 for an int, and a Java array for a list.
 */
package dev.hoist;
