package dev.hoist.impl;

import dev.hoist.HoistException;
import dev.hoist.Plan;
import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.filter.ParticleFilter;
import dev.hoist.filter.ShapeExplorer;
import dev.hoist.step.LinearityProof;
import dev.hoist.step.Stepper;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.methods.DrawRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** Turns what a {@link ShapeExplorer} found into the public {@link Plan}. */
final class Plans {
    private Plans() {}

    static Plan of(Stepper stepper) {
        ShapeExplorer found = new ShapeExplorer(stepper);
        boolean complete = found.isClosed() || (stepper.isSemiSymbolic() && LinearityProof.holdsFor(stepper.program()));
        Set<Origin> origins =
                new TreeSet<>(Comparator.comparingInt(Origin::line).thenComparing(Origin::name));
        collect(stepper.program().body(), origins);
        origins.addAll(found.reasons().keySet());
        List<Plan.Variable> variables = new ArrayList<>();
        for (Origin origin : origins) {
            variables.add(new Plan.Variable(
                    origin.name(),
                    origin.line(),
                    verdict(found, complete, origin::equals),
                    found.reasons().get(origin)));
        }
        return new Plan(
                verdict(found, complete, origin -> true),
                List.copyOf(variables),
                found.isClosed() ? OptionalInt.of(found.mostVariables()) : OptionalInt.empty());
    }

    /** The plan for drawing, with what the stepper does instead added to its reasons. */
    static Plan withFallbacks(Plan drawn, Stepper stepper) {
        if (drawn.variables().stream().allMatch(variable -> variable.reason() == null)) {
            return drawn;
        }
        Map<Origin, DrawRecord> instead = new ShapeExplorer(stepper).records();
        List<Plan.Variable> variables = new ArrayList<>();
        for (Plan.Variable variable : drawn.variables()) {
            DrawRecord record = instead.get(new Origin(variable.name(), variable.line()));
            String reason = variable.reason();
            if (record != null) {
                reason = reason == null
                        ? record.reason()
                        : reason + record.kind().remark();
            }
            variables.add(new Plan.Variable(variable.name(), variable.line(), variable.verdict(), reason));
        }
        return new Plan(drawn.verdict(), List.copyOf(variables), drawn.stateBound());
    }

    /** The error for requiring exact answers of a model that is sure to draw. */
    static HoistException refusal(Plan plan) {
        Plan.Variable drawn = plan.variables().stream()
                .filter(variable -> variable.reason() != null)
                .min(Comparator.comparing(Plan.Variable::verdict))
                .orElseThrow();
        DrawRecord draw =
                new DrawRecord(new Origin(drawn.name(), drawn.line()), Objects.requireNonNull(drawn.reason()));
        return Errors.of(ParticleFilter.wouldSample("the model draws ", draw));
    }

    private static Plan.Verdict verdict(ShapeExplorer found, boolean complete, Predicate<Origin> counted) {
        if (found.reasons().keySet().stream().anyMatch(counted)) {
            return found.isSureToDraw(counted) ? Plan.Verdict.DRAWN : Plan.Verdict.MAY_BE_DRAWN;
        }
        return complete ? Plan.Verdict.EXACT : Plan.Verdict.UNKNOWN;
    }

    private static void collect(List<Instruction> instructions, Set<Origin> origins) {
        for (Instruction instruction : instructions) {
            if (instruction.operation() instanceof Operation.Sample sample) {
                origins.add(new Origin(sample.name(), instruction.position().line()));
            } else if (instruction.operation() instanceof Operation.Iterate loop) {
                collect(loop.body(), origins);
            }
        }
    }
}
