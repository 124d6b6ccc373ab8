package dev.hoist.distribution;

import dev.hoist.trace.Num;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A family of distributions. It holds no parameters: each method is given them, in the language's order. */
public interface Family {
    /** The name in the language, in messages and in snapshots. */
    String name();

    /** A family that takes any number of parameters lists one, which stands for each. */
    List<Parameter> parameters();

    default Parameter parameter(int index) {
        return parameters().get(Math.min(index, parameters().size() - 1));
    }

    /** What is wrong with parameters that are each in their domain, if anything is. */
    default @Nullable String jointFault(Num[] parameters) {
        return null;
    }

    /** One parameter, named for messages. */
    record Parameter(String name, Domain domain) {}
}
