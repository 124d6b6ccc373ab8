package dev.hoist.fitting.constants;

import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.fitting.constants.Use.Phase;
import dev.hoist.fitting.constants.Use.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Which parameters a fit adjusts, and which it leaves out and why. All are indices into the program's, in order. */
public final class Selection {
    public final Program program;
    final UseFinder finder;

    private final Dataflow flow;
    private final List<Integer> chosen;

    /**
     * Chooses the {@code named} parameters, or the default ones if there are none.
     *
     * @param overridden those that are given a value, and so no longer follow their definitions
     */
    public Selection(Dataflow flow, Set<Integer> named, Set<Integer> overridden) {
        Set<Integer> own = new HashSet<>(named);
        own.addAll(overridden);
        this.flow = flow;
        this.program = flow.program;
        this.finder = new UseFinder(flow, own);
        this.chosen = named.isEmpty()
                ? floats().stream()
                        .filter(index -> !isPrior(index) && !isStructure(index))
                        .toList()
                : named.stream().sorted().toList();
    }

    public List<Integer> chosen() {
        return chosen;
    }

    /** Whether any of the chosen parameters is defined from another constant. */
    public boolean hasDerived() {
        return chosen.stream()
                .anyMatch(index -> flow.sources(program.parameters().get(index).register()).stream()
                        .anyMatch(flow::readsAConstant));
    }

    /** Whether the likelihood depends on the parameter at all. */
    public boolean matters(int parameter) {
        return finder.uses.containsKey(parameter);
    }

    /** Those that only set the first step's prior. */
    public List<Integer> priors() {
        return floats().stream().filter(this::isPrior).toList();
    }

    /** The arrays that multiply the state or give a covariance its pattern, which are seldom meant to be learnt. */
    public List<Integer> structure() {
        return floats().stream()
                .filter(index -> !isPrior(index) && isStructure(index))
                .toList();
    }

    List<UseFinder.PartUse> usesOf(int parameter) {
        return finder.uses.getOrDefault(parameter, List.of());
    }

    private List<Integer> floats() {
        return finder.uses.keySet().stream()
                .filter(index -> Dataflow.isFittable(program.parameters().get(index)))
                .toList();
    }

    private boolean isPrior(int parameter) {
        return usesOf(parameter).stream().allMatch(part -> part.use().phase() == Phase.PRIOR);
    }

    private boolean isStructure(int parameter) {
        return program.parameters().get(parameter).type() instanceof Type.ArrayOf
                && usesOf(parameter).stream()
                        .map(part -> part.use().role())
                        .anyMatch(role -> role == Role.DYNAMICS || role == Role.PATTERN);
    }
}
