package dev.hoist;

import dev.hoist.impl.CompiledModel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A compiled model. It is thread-safe. Share it: its filters share the bytecode that is generated as they run, which is
 * unloaded once nothing refers to the model.
 */
public sealed interface Model permits CompiledModel {
    /**
     * Compiles the last {@code proba} of a source, within the default limits.
     *
     * @param source the text of the model
     * @return the model
     * @throws CompileException if the source is wrong, or passes a limit
     */
    static Model compile(String source) {
        return compile(source, null, Limits.defaults());
    }

    /**
     * Compiles one {@code proba} of a source.
     *
     * @param source the text of the model
     * @param entry the name of the {@code proba}, or null for the last one
     * @param limits bounds for compiling the model, and for its filters
     * @return the model
     * @throws CompileException if the source is wrong, has no such entry, or passes a limit
     */
    static Model compile(String source, @Nullable String entry, Limits limits) {
        return compile(source, entry, limits, new KernelBudget(PackageAccess.DEFAULT_KERNEL_BYTES));
    }

    /**
     * Compiles one {@code proba} of a source, whose kernels will share a budget with those of other models. Without one, a
     * model has a budget of its own: 256 MiB, or an eighth of the heap if that is less.
     *
     * @param source the text of the model
     * @param entry the name of the {@code proba}, or null for the last one
     * @param limits bounds for compiling the model, and for its filters
     * @param kernels where the memory of its kernels is counted
     * @return the model
     * @throws CompileException if the source is wrong, has no such entry, or passes a limit
     */
    static Model compile(String source, @Nullable String entry, Limits limits, KernelBudget kernels) {
        return PackageAccess.compile(source, entry, limits, kernels);
    }

    /**
     * Estimates the heap that this model holds, beside its kernels and its filters.
     *
     * @return a number of bytes, which does not change
     */
    long programBytes();

    /**
     * Gives the text that was compiled.
     *
     * @return the source
     */
    String source();

    /**
     * Names the {@code proba} that was compiled.
     *
     * @return its name
     */
    String entry();

    /**
     * Lists what a tick may give.
     *
     * @return the inputs, in the order of the entry's arguments
     */
    List<Input> inputs();

    /**
     * Lists what a posterior describes.
     *
     * @return the outputs, in the order of the entry's result
     */
    List<Output> outputs();

    /**
     * Lists the constants that {@link FilterOptions.Builder#param} may override.
     *
     * @return each with the value that the source gives it
     */
    List<Parameter> parameters();

    /**
     * Makes a tick for this model's filters.
     *
     * @return a tick in which every input is missing
     */
    Tick newTick();

    /**
     * Makes a filter with the default options and no memory budget.
     *
     * @return a filter at step 0
     * @throws HoistException with {@code LIMIT_EXCEEDED} if the limits allow fewer particles than the default
     */
    default Filter newFilter() {
        return newFilter(FilterOptions.defaults());
    }

    /**
     * Makes a filter with no memory budget.
     *
     * @param options its settings
     * @return a filter at step 0
     * @throws HoistException as {@link #newFilter(FilterOptions, MemoryBudget)} does
     */
    default Filter newFilter(FilterOptions options) {
        return newFilter(options, new MemoryBudget(Long.MAX_VALUE));
    }

    /**
     * Makes a filter. With {@code requireExact} this computes the {@link #plan}.
     *
     * @param options its settings
     * @param memory where its particles' memory is counted until it is closed
     * @return a filter at step 0
     * @throws HoistException with {@code BAD_OPTION} for an unknown or ill-typed parameter, {@code LIMIT_EXCEEDED} for
     *     too many particles, or {@code WOULD_SAMPLE} if exact answers are required and the model is sure to draw
     * @throws MemoryBudgetException if the budget has no room
     */
    Filter newFilter(FilterOptions options, MemoryBudget memory);

    /**
     * Makes a smoother with no memory budget.
     *
     * @param options its settings
     * @return a smoother with no ticks
     * @throws HoistException as {@link #newFilter(FilterOptions)} does
     */
    default Smoother newSmoother(FilterOptions options) {
        return newSmoother(options, new MemoryBudget(Long.MAX_VALUE));
    }

    /**
     * Makes a smoother.
     *
     * @param options its settings
     * @param memory where its particles and its series are counted until it is closed
     * @return a smoother with no ticks
     * @throws HoistException as {@link #newFilter(FilterOptions, MemoryBudget)} does
     * @throws MemoryBudgetException if the budget has no room
     */
    Smoother newSmoother(FilterOptions options, MemoryBudget memory);

    /**
     * Makes a fitter with no memory budget.
     *
     * @param options the settings of the filter that gives the likelihood; its parameters are starts or held values
     * @return a fitter with no ticks
     * @throws HoistException as {@link #newFilter(FilterOptions)} does
     */
    default Fitter newFitter(FilterOptions options) {
        return newFitter(options, new MemoryBudget(Long.MAX_VALUE));
    }

    /**
     * Makes a fitter.
     *
     * @param options the settings of the filter that gives the likelihood; its parameters are starts or held values
     * @param memory where its particles and its series are counted until it is closed
     * @return a fitter with no ticks
     * @throws HoistException as {@link #newFilter(FilterOptions, MemoryBudget)} does
     * @throws MemoryBudgetException if the budget has no room
     */
    Fitter newFitter(FilterOptions options, MemoryBudget memory);

    /**
     * Rebuilds a filter, options and all, from a snapshot.
     *
     * @param snapshot what {@link Filter#snapshot} gave for the same source and entry, in this release or an earlier
     *     one
     * @param memory where its particles' memory is counted until it is closed
     * @return a filter at the snapshot's step
     * @throws HoistException with {@code BAD_SNAPSHOT} if the bytes are damaged, of another model or of a newer format,
     *     or {@code LIMIT_EXCEEDED} for too many particles
     * @throws MemoryBudgetException if the budget has no room
     */
    Filter restore(byte[] snapshot, MemoryBudget memory);

    /**
     * Works out which variables stay exact, without any data. The first call may take a second.
     *
     * @param options the options of the filter that is asked about
     * @return the plan
     * @throws HoistException with {@code BAD_OPTION} if the options override a constant that is not a parameter
     */
    Plan plan(FilterOptions options);

    /**
     * Starts a stream of made-up data, drawn from the model.
     *
     * @param options the parameters and the seed to use
     * @return a simulation at step 0
     * @throws HoistException with {@code BAD_OPTION} for an unknown or ill-typed parameter
     */
    Simulation simulate(FilterOptions options);

    /**
     * An input.
     *
     * @param name its name in the source
     * @param type its type; for a signal, that of its value
     * @param signal whether the model tests for its presence, with {@code present}
     */
    record Input(String name, ValueType type, boolean signal) {}

    /**
     * An output.
     *
     * @param name its name in posteriors
     * @param type its type
     */
    record Output(String name, ValueType type) {}

    /**
     * A constant that a filter may override.
     *
     * @param name its name in the source
     * @param type its type
     * @param value what the source gives it
     */
    record Parameter(String name, ValueType type, Object value) {}
}
