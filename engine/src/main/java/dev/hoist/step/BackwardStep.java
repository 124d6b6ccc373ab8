package dev.hoist.step;

import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.DrawRecord;
import dev.hoist.symbolic.methods.Hindsight;
import dev.hoist.symbolic.methods.SemiSymbolic;
import dev.hoist.symbolic.methods.StepLink;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Tape;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A step of a smoother's way back. It starts from a {@link Shape#pair pair} of {@link Hindsight} and a {@link StepLink},
 * summarises the link's outputs, and ends with the hindsight of the step before.
 */
final class BackwardStep {
    private BackwardStep() {}

    static Stepper.Result run(
            Shape pair,
            Num[] row,
            Variant variant,
            Summariser summariser,
            Stepper.Given given,
            Tape tape,
            WorkBudget budget) {
        Shape linkShape = pair.second();
        int first = row.length - linkShape.width();
        Particle link = linkShape.join(column -> row[first + column], budget);
        OutputForm form = summariser.form();
        Set<DrawRecord> drawn = new LinkedHashSet<>();
        try {
            Hindsight.apply(pair.join(column -> row[column], budget), link);
            List<Value> outputs = Hindsight.itemsOf(link, StepLink.OUTPUTS);
            for (int i = 0; i < outputs.size(); i++) {
                summariser.add(form.columns().get(i), Compound.map(outputs.get(i), link.state()::eval));
            }
            List<Num> summary = summariser.summarise(
                    link.state(), new DrawRecorder(tape, given.draws(), Stepper.FIRST_SUMMARY_DRAW));
            SemiSymbolic core = new SemiSymbolic(link.state(), new DrawRecorder(tape, given.draws(), 0), drawn::add);
            Shape.Split split = Shape.split(Hindsight.before(link, core, variant.approximates()));
            if (!Overflows.areFinite(Num.ZERO, row, split.row(), summary)) {
                throw Overflows.in(summary, form, 0);
            }
            summary.set(form.misfitPlace(), Num.ZERO);
            Outcome outcome = new Outcome(
                    split.shape(),
                    summariser.layout(null),
                    List.copyOf(drawn),
                    summariser.draws(),
                    ReadingKinds.NONE,
                    0,
                    false);
            return new Stepper.Result(
                    outcome, Num.ZERO, split.row(), summary, true, budget.spent(), summariser.fault());
        } catch (Fault fault) {
            if (fault.kind() != Fault.Kind.BAD_PARAMETER) {
                throw fault;
            }
            return new Stepper.Result(
                    Outcome.ruledOut(drawn, 0, true),
                    Num.MINUS_INFINITY,
                    List.of(),
                    List.of(),
                    true,
                    budget.spent(),
                    fault);
        }
    }
}
