package dev.hoist;

import dev.hoist.impl.SeriesFitter;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Remembers a series, and finds the values of a model's constants under which it is most likely. One thread at a time may
 * use it. A call that throws {@link HoistException} has changed nothing. The same model, options and ticks give the same
 * bits.
 */
public sealed interface Fitter extends AutoCloseable permits SeriesFitter {

    /**
     * Gives the model that this fitter fits.
     *
     * @return the model
     */
    Model model();

    /**
     * Adds a tick to the series. The model does not run until {@link #fit}.
     *
     * @param tick the inputs, which the caller may change afterwards
     * @throws HoistException with {@code BAD_INPUT} for another model's tick, or {@code LIMIT_EXCEEDED} for too many steps
     * @throws MemoryBudgetException if the budget has no room
     * @throws IllegalStateException if the fitter is closed
     */
    void add(Tick tick);

    /**
     * Adds a tick that is given by name.
     *
     * @param inputs each input's value; one that is absent or null is missing
     * @throws HoistException as {@link Tick#set(String, Object)} and {@link #add(Tick)} do
     */
    default void add(Map<String, ?> inputs) {
        Tick tick = model().newTick();
        inputs.forEach(tick::set);
        add(tick);
    }

    /**
     * Counts the ticks that have been added.
     *
     * @return the number of the last step, or 0
     */
    long steps();

    /**
     * Fits every float constant that the likelihood depends on, but for those that only set the first step's prior. A
     * constant that is defined from others follows them, and an array that multiplies the state is held. More ticks and
     * more fits may follow.
     *
     * @return the best values that were found, whether or not the search converged
     * @throws HoistException as {@link #fit(List)} does
     */
    default Fit fit() {
        return fit(List.of());
    }

    /**
     * Fits some constants, and holds the others. The search starts from the options' values, or else the source's. It
     * stops without converging after {@link Limit#FIT_PASSES} passes over the series.
     *
     * @param names some of {@link Model#parameters} that are floats or arrays of floats; none means those of
     *     {@link #fit()}
     * @return the best values that were found, whether or not the search converged
     * @throws HoistException with {@code BAD_OPTION} if a name cannot be fitted or there is nothing to fit,
     *     {@code BAD_INPUT} if the series has no readings, or {@code CANCELLED}; or as {@link Filter#step(Tick)} does if
     *     the filter fails at every value that is tried, with a message that starts with the step
     * @throws MemoryBudgetException if the budget has no room
     * @throws IllegalStateException if the fitter is closed
     */
    Fit fit(List<String> names);

    /**
     * Asks to be told how a fit is going.
     *
     * @param listener is called on the fitting thread after each pass over the series, so it must be quick; it replaces
     *     any earlier one, and null is none
     */
    void onProgress(@Nullable Consumer<Progress> listener);

    /**
     * Lets another thread, or a deadline, stop a fit, as {@link Filter#cancelWhen} does.
     *
     * @param condition a quick, thread-safe test, which replaces any earlier one; or null for none
     */
    void cancelWhen(@Nullable BooleanSupplier condition);

    /** Gives the fitter's memory back to its budget. One without a budget need not be closed. */
    @Override
    void close();

    /**
     * How far a fit has come.
     *
     * @param done a guess at the share of the work that is done, from 0 to 1; it never falls
     * @param passes how often the filter has run over the series
     * @param logLikelihood the best so far; negative infinity until the filter has got through the series
     */
    record Progress(double done, long passes, double logLikelihood) {}
}
