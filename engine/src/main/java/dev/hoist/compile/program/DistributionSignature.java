package dev.hoist.compile.program;

import java.util.List;

/** How the language calls a distribution whose parameters and values are all numbers. */
public record DistributionSignature(
        String name, List<String> parameterNames, List<Type.Scalar> parameterTypes, Type.Scalar result) {}
