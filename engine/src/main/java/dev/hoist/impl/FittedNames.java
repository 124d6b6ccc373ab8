package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Fit;
import dev.hoist.HoistException;
import dev.hoist.compile.program.Program;
import dev.hoist.fitting.FitReport;
import dev.hoist.fitting.constants.Dataflow;
import dev.hoist.fitting.constants.Selection;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The constants of one fit by name, or the reason why they cannot be fitted. */
final class FittedNames {
    final Selection selection;

    private final CompiledModel model;
    private final boolean byDefault;

    FittedNames(CompiledModel model, Dataflow flow, List<String> names, Set<String> overridden) {
        this.model = model;
        this.byDefault = names.isEmpty();
        this.selection = new Selection(flow, indices(names), indices(overridden));
        for (int index : selection.chosen()) {
            Program.Parameter parameter = model.program.parameters().get(index);
            if (!Dataflow.isFittable(parameter)) {
                throw unfittable(
                        parameter.name(),
                        "its type is " + Values.publish(parameter.type())
                                + ", and only floats and arrays of floats can be");
            } else if (!selection.matters(index)) {
                throw unfittable(parameter.name(), "the likelihood does not depend on it");
            }
        }
        if (selection.chosen().isEmpty()) {
            throw nothingToFit();
        }
    }

    private Set<Integer> indices(Collection<String> names) {
        return names.stream().map(model::parameterIndex).collect(Collectors.toSet());
    }

    List<String> chosen() {
        return names(selection.chosen());
    }

    private List<String> names(List<Integer> indices) {
        return indices.stream()
                .map(index -> model.program.parameters().get(index).name())
                .toList();
    }

    static HoistException unfittable(String name, String reason) {
        return Errors.of(ErrorCode.BAD_OPTION, Errors.quote(name) + " cannot be fitted: " + reason);
    }

    HoistException nothingToFit() {
        List<String> priors = names(selection.priors());
        List<String> structure = names(selection.structure());
        String advice = "give each unknown number a name, as in 'let noise = 1.'";
        if (!priors.isEmpty() || !structure.isEmpty()) {
            advice = (priors.isEmpty()
                            ? "arrays that multiply the state are held: " + FitReport.listed(structure)
                            : "constants that only set the first step's prior are held: " + FitReport.listed(priors))
                    + ". Name one to fit it all the same, or " + advice;
        }
        return Errors.of(ErrorCode.BAD_OPTION, "the model has no constant to fit; " + advice);
    }

    /** Says what was left out that the user may have expected to be fitted. */
    List<Fit.Note> notes() {
        List<String> held = byDefault ? names(selection.structure()) : List.of();
        return held.isEmpty()
                ? List.of()
                : List.of(new Fit.Note(
                        "held",
                        held,
                        FitReport.listed(held) + (held.size() == 1 ? " was" : " were")
                                + " held, as an array that multiplies the state or that another constant scales; name"
                                + " such an array to fit it"));
    }
}
