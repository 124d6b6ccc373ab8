/** Compiles a probabilistic model of a stream into a filter. Its whole API is the package {@link dev.hoist}. */
@SuppressWarnings({"requires-automatic", "module"
}) // commons-math3 has no module descriptor, and a digit ends its name.
module dev.hoist {
    requires commons.math3;
    requires org.apache.commons.numbers.gamma;
    requires org.apache.commons.rng.api;
    requires org.apache.commons.rng.sampling;
    requires transitive org.jspecify;
    requires org.objectweb.asm;

    exports dev.hoist;
}
