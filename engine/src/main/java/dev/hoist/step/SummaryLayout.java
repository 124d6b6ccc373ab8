package dev.hoist.step;

import dev.hoist.distribution.Univariate;
import dev.hoist.symbolic.shapes.Shape;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What follows the {@link OutputForm} in one particle's summary: a mean and a variance for each leaf inside a list,
 * numbered on from the form's, and then the parts of the leaves' distributions.
 *
 * @param listLeaves how many leaves are inside lists
 * @param mixtures for each leaf whose probabilities or quantiles are wanted and can be had
 * @param unpredicted the columns of the inputs that this step did not predict
 * @param faultedLeaves the leaves that have no summary, since a draw made for it led to a fault
 * @param link for a smoother, the shape of the step's link, whose row ends the summary
 */
public record SummaryLayout(
        int width,
        int listLeaves,
        List<Mixed> mixtures,
        List<Integer> unpredicted,
        Set<Integer> faultedLeaves,
        @Nullable Shape link) {
    static final SummaryLayout NONE = new SummaryLayout(0, 0, List.of(), List.of(), Set.of(), null);

    /** The width without the link's row. */
    public int linkOffset() {
        return link == null ? width : width - link.width();
    }

    public @Nullable Mixed mixtureOf(int leaf) {
        for (int i = 0; i < mixtures.size(); i++) {
            if (mixtures.get(i).leaf == leaf) {
                return mixtures.get(i);
            }
        }
        return null;
    }

    /** One leaf's distribution, whose parts lie one after another from {@code offset}. A float lists no values. */
    public record Mixed(int leaf, int mostListed, int offset, List<Part> parts) {}

    /** A weight and a shift; then, if it has a family and so is not a point, a scale and the parameters. */
    public record Part(@Nullable Univariate family, int parameters) {
        public int width() {
            return family == null ? 2 : 3 + parameters;
        }
    }
}
