package dev.hoist.step;

import dev.hoist.compile.program.Program;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.methods.StepLink;
import dev.hoist.symbolic.shapes.Shape;
import dev.hoist.symbolic.state.History;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes what one step has to report from the interpreter, for its summary and for any link. */
final class OutputCollector {
    final Summariser summariser;

    /** Null unless the step gives a link. */
    final @Nullable History history;

    private final StepContext context;
    private final List<Value> outputs = new ArrayList<>();

    /** It must be made before the step changes the state. */
    OutputCollector(StepContext context, Summariser summariser, boolean links) {
        this.context = context;
        this.summariser = summariser;
        this.history = links ? context.state.keepHistory() : null;
    }

    void takeReadings(ReadingSampler predicted) {
        List<OutputForm.Column> columns = summariser.form().columns();
        for (int i = 0; i < columns.size(); i++) {
            Expr leaf = predicted.leaf(i);
            if (leaf == null) {
                summariser.skip(i);
            } else {
                summariser.add(columns.get(i), context.current(leaf));
            }
        }
    }

    void takeOutputs(Program program, Interpreter interpreter, InputReader tick) {
        for (Program.Output output : program.outputs()) {
            Value value = context.current(interpreter.get(output.register()));
            Undefined undefined = Undefined.in(value);
            if (undefined != null) {
                int line = output.position().line();
                throw undefined.toFault(line, "the output " + new Origin(output.name(), line));
            }
            outputs.add(value);
        }
        List<OutputForm.Column> columns = summariser.form().columns();
        for (int i = 0; i < columns.size(); i++) {
            int input = columns.get(i).input();
            Value value = input < 0 ? outputs.get(i) : context.current(tick.get(input));
            if (input < 0 || (Undefined.in(value) == null && Undefined.in(tick.get(input)) != null)) {
                summariser.add(columns.get(i), value);
            } else {
                summariser.skip(i);
            }
        }
    }

    /** Rewrites the numbers that have been taken. */
    void replaceAll(UnaryOperator<Expr> function) {
        summariser.replaceAll(function);
        outputs.replaceAll(output -> Compound.map(output, function));
    }

    /**
     * Puts the link's row at the end of the summary, and gives its shape. Null if the step gives none, or a draw has left
     * an output undefined.
     */
    @Nullable
    Shape addLink(Particle settled, List<Num> summary) {
        if (history == null) {
            return null;
        }
        try {
            Shape.Split link = Shape.splitKeepingOnes(StepLink.of(settled, history, outputs));
            summary.addAll(link.row());
            return link.shape();
        } catch (Fault fault) {
            if (fault.kind() != Fault.Kind.BAD_PARAMETER) {
                throw fault;
            }
            return null;
        }
    }
}
