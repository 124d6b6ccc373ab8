package dev.hoist;

import dev.hoist.impl.RecordingSmoother;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Filters a series and remembers it, to give each step's posterior given all the ticks. One thread at a time may use it.
 * A call that throws {@link HoistException} has changed nothing. The same model, options and ticks give the same bits.
 */
public sealed interface Smoother extends AutoCloseable permits RecordingSmoother {

    /**
     * Gives the model that this smoother runs.
     *
     * @return the model
     */
    Model model();

    /**
     * Adds a tick to the series.
     *
     * @param tick the inputs, which the caller may change afterwards
     * @return the posterior given the ticks so far, as a filter gives it
     * @throws HoistException as {@link Filter#step(Tick)} does, or with {@code LIMIT_EXCEEDED} for too many steps
     * @throws MemoryBudgetException if the budget has no room
     * @throws IllegalStateException if the smoother is closed
     */
    Posterior step(Tick tick);

    /**
     * Adds a tick that is given by name.
     *
     * @param inputs each input's value; one that is absent or null is missing
     * @return the posterior given the ticks so far
     * @throws HoistException as {@link Tick#set(String, Object)} and {@link #step(Tick)} do
     */
    default Posterior step(Map<String, ?> inputs) {
        Tick tick = model().newTick();
        inputs.forEach(tick::set);
        return step(tick);
    }

    /**
     * Smooths the series so far. More ticks may follow.
     *
     * @return for each step, its posterior given all the ticks
     * @throws HoistException as {@link #smooth(DoubleConsumer)} does
     */
    default List<Posterior> smooth() {
        return smooth(done -> {});
    }

    /**
     * Smooths the series so far, and reports how far it has come. Each posterior keeps the log likelihood and the
     * predictions that the filter gave for its step.
     *
     * @param progress is given the share of the work that is done, from 0 to 1, on the calling thread
     * @return for each step, its posterior given all the ticks; the list is immutable
     * @throws HoistException with {@code WOULD_SAMPLE} if an exact answer is required and there is none,
     *     {@code LIMIT_EXCEEDED}, or {@code CANCELLED}
     * @throws MemoryBudgetException if the budget has no room
     * @throws IllegalStateException if the smoother is closed
     */
    List<Posterior> smooth(DoubleConsumer progress);

    /**
     * Predicts the steps after the last, and changes nothing.
     *
     * @param future a tick for each step, as for {@link Filter#forecast}
     * @return a prediction for each tick
     * @throws HoistException as {@link Filter#forecast} does
     */
    List<Forecast> forecast(List<Tick> future);

    /**
     * Lets another thread, or a deadline, stop a long call, as {@link Filter#cancelWhen} does.
     *
     * @param condition a quick, thread-safe test, which replaces any earlier one; or null for none
     */
    void cancelWhen(@Nullable BooleanSupplier condition);

    /**
     * Counts the ticks that have been added.
     *
     * @return the number of the last step, or 0
     */
    long steps();

    /**
     * Gives the log likelihood of all readings so far.
     *
     * @return the sum of the steps' log likelihoods
     */
    double totalLogLikelihood();

    /**
     * Lists the variables that could not be kept exact so far.
     *
     * @return each with its reason, in the order of their lines
     */
    List<Draw> sampled();

    /** Gives the smoother's memory back to its budget. One without a budget need not be closed. */
    @Override
    void close();
}
