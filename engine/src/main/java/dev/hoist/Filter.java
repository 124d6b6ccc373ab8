package dev.hoist;

import dev.hoist.impl.RunningFilter;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of one stream. One thread at a time may use it. A call that throws {@link HoistException} has changed
 * nothing. The same model, options and ticks give the same bits.
 */
public sealed interface Filter extends AutoCloseable permits RunningFilter {
    /**
     * Gives the model that this filter runs.
     *
     * @return the model
     */
    Model model();

    /**
     * Gives the settings that this filter was made with.
     *
     * @return the options
     */
    FilterOptions options();

    /**
     * Applies a tick. Early steps are slow, since they generate bytecode, and the cost grows with the particles.
     *
     * @param tick the inputs, which the caller may change afterwards
     * @return the posterior given all ticks so far
     * @throws HoistException with {@code MISSING_INPUT}, {@code BAD_PARAMETER} or {@code IMPOSSIBLE_OBSERVATION} if the
     *     model cannot take the tick, {@code BAD_INPUT} if a model with other inputs made it, {@code WOULD_SAMPLE} if
     *     an exact answer is required and there is none, {@code LIMIT_EXCEEDED}, or {@code CANCELLED}
     * @throws IllegalStateException if the filter is closed
     */
    Posterior step(Tick tick);

    /**
     * Applies a tick that is given by name.
     *
     * @param inputs each input's value; one that is absent or null is missing
     * @return the posterior given all ticks so far
     * @throws HoistException as {@link Tick#set(String, Object)} and {@link #step(Tick)} do
     */
    default Posterior step(Map<String, ?> inputs) {
        Tick tick = model().newTick();
        inputs.forEach(tick::set);
        return step(tick);
    }

    /**
     * Applies a tick only if that takes no more than some tens of microseconds, for a thread that must not be held up.
     *
     * @param tick the inputs
     * @return the posterior; or null, with nothing changed, if the caller should {@link #step(Tick)} elsewhere
     * @throws HoistException as {@link #step(Tick)} does
     */
    @Nullable
    Posterior stepIfCheap(Tick tick);

    /**
     * Lets another thread, or a deadline, stop a long step or forecast. They ask the condition several times a second,
     * perhaps from several threads at once. If it is true they throw a {@link HoistException} with {@code CANCELLED}, and
     * the filter is as it was before the call.
     *
     * @param condition a quick, thread-safe test, which replaces any earlier one; or null for none
     */
    void cancelWhen(@Nullable BooleanSupplier condition);

    /**
     * Counts the ticks that have been applied.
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

    /**
     * Shows the random variables that the filter holds between steps.
     *
     * @return those of the particle with the most weight
     */
    List<StateVariable> state();

    /**
     * Predicts future steps, and changes nothing.
     *
     * @param future a tick for each step, with the inputs that the model needs, such as a time step; each observed
     *     input that it leaves out is predicted
     * @return a prediction for each tick
     * @throws HoistException as {@link #step(Tick)} does, or with {@code LIMIT_EXCEEDED} for too many steps
     */
    List<Forecast> forecast(List<Tick> future);

    /**
     * Saves the options and the state.
     *
     * @return bytes in a versioned format, which {@link Model#restore} reads in this release and every later one
     */
    byte[] snapshot();

    /** Goes back to step 0, with the same options and seed. */
    void reset();

    /** Gives the filter's memory back to its budget. A filter without a budget need not be closed. */
    @Override
    void close();
}
