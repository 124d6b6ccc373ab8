package dev.hoist.approximation;

/** A function of a standard normal variable, evaluated at many points at once. NaN means that it has no value there. */
interface Integrand {
    void evaluate(double[] z, double[] values, int count);
}
