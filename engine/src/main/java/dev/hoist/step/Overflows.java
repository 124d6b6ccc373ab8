package dev.hoist.step;

import dev.hoist.symbolic.expressions.Fault;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.trace.Num;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Checks that a step's results are finite. */
final class Overflows {
    private Overflows() {}

    /** One guard covers every result, since a sum is finite only if its terms are. */
    static boolean areFinite(Num logWeight, Num[] before, List<Num> row, List<Num> summary) {
        Set<Num> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Collections.addAll(seen, before);
        Deque<Num> terms = new ArrayDeque<>(List.of(logWeight));
        for (List<Num> numbers : List.of(row, summary)) {
            for (Num number : numbers) {
                boolean settled = number.isKnown() && Double.isFinite(number.peek());
                if (!settled && !Summariser.isNone(number) && seen.add(number)) {
                    terms.add(number);
                }
            }
        }
        // In pairs, so that the processor can make several additions at once.
        while (terms.size() > 1) {
            terms.add(terms.remove().plus(terms.remove()));
        }
        return terms.remove().isFinite().holds();
    }

    /** The error for an overflow that no line of arithmetic was seen to cause. It names the first output affected. */
    static Fault in(List<Num> summary, OutputForm form, int stateLine) {
        for (int column = 0; column < form.columns().size(); column++) {
            int end = form.firstLeaf(column + 1);
            for (int i = 2 * form.firstLeaf(column); i < 2 * end; i++) {
                if (!Summariser.isNone(summary.get(i))
                        && !Double.isFinite(summary.get(i).peek())) {
                    Origin output = form.columns().get(column).origin();
                    String moment = i % 2 == 0 ? "mean" : "variance";
                    return new Fault(
                            Fault.Kind.BAD_PARAMETER,
                            output.line(),
                            "an overflow: the " + moment + " of " + output + " would be " + summary.get(i));
                }
            }
        }
        return new Fault(
                Fault.Kind.BAD_PARAMETER, stateLine, "an overflow: the state would hold a number beyond 1.8e308");
    }
}
