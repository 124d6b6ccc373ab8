package dev.hoist;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of one stream. One thread at a time may use it. A call that throws {@link HoistException} has changed
 * nothing. The same model, options and ticks give the same bits.
 */
public sealed interface Filter extends AutoCloseable permits RunningFilter {
    Model model();

    FilterOptions options();

    /** Applies a tick. It may run the interpreter or compile a kernel, and its cost grows with the particles. */
    Posterior step(Tick tick);

    /** Applies a tick given by name. An absent key or a null is a missing input. */
    default Posterior step(Map<String, ?> inputs) {
        Tick tick = model().newTick();
        inputs.forEach(tick::set);
        return step(tick);
    }

    /**
     * Applies a tick only if compiled kernels can do so within some tens of microseconds, for a thread that must not be
     * held up. Otherwise it changes nothing and returns null, and the caller should {@link #step} elsewhere.
     */
    @Nullable
    Posterior stepIfCheap(Tick tick);

    /** How many ticks have been applied. */
    long steps();

    /** The sum of the steps' log likelihoods. */
    double totalLogLikelihood();

    /** Each variable that has been drawn so far, in the order of their lines. */
    List<Draw> sampled();

    /** The heaviest particle's symbolic state. */
    List<StateVariable> state();

    /**
     * Predicts one step for each tick, and changes nothing. A tick gives the inputs that the model needs, such as a time
     * step; each observed input that it leaves out is predicted.
     */
    List<Forecast> forecast(List<Tick> future);

    /** The options and the state, in a versioned format that {@link Model#restore} reads. */
    byte[] snapshot();

    /** Goes back to step 0, with the same options and seed. */
    void reset();

    /** Gives the filter's memory back to its budget. A filter without a budget need not be closed. */
    @Override
    void close();
}
