package dev.hoist;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A compiled model. It is thread-safe, and its filters share its kernels, which are unloaded once nothing refers to it.
 */
public sealed interface Model permits CompiledModel {
    /** Compiles the last {@code proba} of the source, or throws {@link CompileException}. */
    static Model compile(String source) {
        return compile(source, null, Limits.defaults());
    }

    /** Compiles the {@code proba} called {@code entry}, or the last one if that is null. */
    static Model compile(String source, @Nullable String entry, Limits limits) {
        return CompiledModel.compile(source, entry, limits);
    }

    String source();

    /** The name of the {@code proba} that was compiled. */
    String entry();

    List<Input> inputs();

    List<Output> outputs();

    /** The constants that a filter may override. */
    List<Parameter> parameters();

    /** An empty tick, to fill and pass to this model's filters. */
    Tick newTick();

    default Filter newFilter() {
        return newFilter(FilterOptions.defaults());
    }

    default Filter newFilter(FilterOptions options) {
        return newFilter(options, new MemoryBudget(Long.MAX_VALUE));
    }

    /** A filter at step 0. With {@code requireExact} this computes the {@link #plan}. */
    Filter newFilter(FilterOptions options, MemoryBudget memory);

    /** The filter, options and all, that wrote this {@link Filter#snapshot} of the same source and entry. */
    Filter restore(byte[] snapshot, MemoryBudget memory);

    /** What stays exact under these options' method and parameters. The first call may take a second. */
    Plan plan(FilterOptions options);

    /** Draws streams from the model, with these options' parameters and seed. */
    Simulation simulate(FilterOptions options);

    /** An input. For a signal, the type is that of its value. */
    record Input(String name, ValueType type, boolean signal) {}

    /** An output. */
    record Output(String name, ValueType type) {}

    /** A constant, with the value that the source gives it. */
    record Parameter(String name, ValueType type, Object value) {}
}
