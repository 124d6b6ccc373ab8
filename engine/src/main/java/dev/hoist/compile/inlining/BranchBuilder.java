package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.LocalVariable;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Patterns;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Builds {@code present} and {@code match}: a clock for each branch, and the merge of what the branches give. */
final class BranchBuilder {
    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;

    BranchBuilder(Inliner inliner, Graph graph, TypeChecker typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
    }

    /** Where a branch's code runs, and what it sees. */
    record Branch(Scope scope, NodeContext site) {}

    /** The branches of one construct. A {@code present} has a selector for each condition, and a match has one. */
    final class Choice {
        final List<Branch> branches = new ArrayList<>();
        private final List<GraphNode> selectors = new ArrayList<>();
        private final List<Integer> branchOfValue = new ArrayList<>();

        GraphNode merge(List<GraphNode> values, String what, Position position) {
            List<GraphNode> alike = typing.alike(values, what);
            GraphNode merged = alike.get(alike.size() - 1);
            if (!branchOfValue.isEmpty()) {
                List<GraphNode> ordered = new ArrayList<>();
                for (int branch : branchOfValue) {
                    ordered.add(alike.get(branch));
                }
                return graph.merge(selectors.get(0), ordered, merged.type, selectors.get(0).site, position);
            }
            for (int i = selectors.size() - 1; i >= 0; i--) {
                GraphNode selector = selectors.get(i);
                merged = graph.merge(selector, List.of(merged, alike.get(i)), merged.type, selector.site, position);
            }
            return merged;
        }
    }

    GraphNode present(SourceExpr.Present present, Scope scope, NodeContext site) {
        Choice choice = conditions(present.conditions(), scope, site);
        List<GraphNode> values = values(present.branches(), choice);
        Branch rest = choice.branches.get(values.size());
        SourceExpr otherwise = present.otherwise();
        if (otherwise != null) {
            values.add(inliner.data(otherwise, rest.scope, rest.site));
        } else if (typing.solver.unify(values.get(0).type, TypeTerm.UNIT)) {
            values.add(graph.unit(rest.site, present.position()));
        } else {
            throw new SourceError(
                    present.position(), "this 'present' has no 'else'; add one, to give a value at the other steps");
        }
        return choice.merge(values, "the branches of 'present'", present.position());
    }

    GraphNode match(SourceExpr.Match match, Scope scope, NodeContext site) {
        Choice choice = cases(match.subject(), match.cases(), scope, site);
        return choice.merge(values(match.branches(), choice), "the branches of 'match'", match.position());
    }

    private List<GraphNode> values(List<SourceExpr> bodies, Choice choice) {
        List<GraphNode> values = new ArrayList<>();
        for (int i = 0; i < bodies.size(); i++) {
            Branch branch = choice.branches.get(i);
            values.add(inliner.data(bodies.get(i), branch.scope, branch.site));
        }
        return values;
    }

    /** A branch for each condition, and one for the rest. Every condition is computed at every step. */
    Choice conditions(List<SourceExpr> conditions, Scope scope, NodeContext site) {
        Choice choice = new Choice();
        NodeContext rest = site;
        for (SourceExpr condition : conditions) {
            graph.nesting.enter(condition.position());
            Scope inner = scope.inner();
            GraphNode selector;
            if (condition instanceof SourceExpr.Apply test
                    && test.arguments().size() == 1
                    && isData(test.function(), scope)) {
                TypeTerm carried = TypeTerm.unknown();
                GraphNode signal = inliner.data(test.function(), scope, site);
                typing.expect(signal, TypeTerm.signal(carried), "what 'present' tests in this way");
                selector = graph.add(GraphNode.Kind.IS_PRESENT, List.of(signal), TypeTerm.INT, rest, test.position());
                NodeContext taken = rest.on(selector, 1);
                GraphNode value = graph.add(GraphNode.Kind.ALIAS, List.of(signal), carried, taken, test.position());
                inliner.bindings.bind(Patterns.from(test.arguments().get(0)), value, inner, taken);
            } else {
                GraphNode test = typing.expect(
                        inliner.data(condition, scope, site), TypeTerm.BOOL, "the condition of 'present'");
                selector = graph.select(test, 2, rest);
            }
            choice.selectors.add(selector);
            choice.branches.add(new Branch(inner, rest.on(selector, 1)));
            rest = rest.on(selector, 0);
        }
        choice.branches.add(new Branch(scope, rest));
        for (int i = 0; i < conditions.size(); i++) {
            graph.nesting.leave();
        }
        return choice;
    }

    private static boolean isData(SourceExpr expr, Scope scope) {
        LocalVariable variable = expr instanceof SourceExpr.Name name ? scope.find(name.text()) : null;
        return variable != null && variable.function == null;
    }

    Choice cases(SourceExpr subjectExpr, List<List<SourceExpr>> cases, Scope scope, NodeContext site) {
        GraphNode subject = inliner.data(subjectExpr, scope, site);
        int[] branchOfCase = cover(subject, cases, site);
        Choice choice = new Choice();
        GraphNode selector = graph.select(subject, branchOfCase.length, site);
        int[] valueOfBranch = new int[cases.size()];
        if (branchOfCase.length == cases.size()) {
            for (int value = 0; value < branchOfCase.length; value++) {
                choice.branchOfValue.add(branchOfCase[value]);
                valueOfBranch[branchOfCase[value]] = value;
            }
        } else {
            // A clock tests for one value, so cases that share a branch are first mapped to that branch's number.
            List<GraphNode> numbers = new ArrayList<>();
            for (int branch : branchOfCase) {
                numbers.add(graph.literal(branch, TypeTerm.INT, site, subject.position));
            }
            selector = graph.select(
                    graph.merge(selector, numbers, TypeTerm.INT, site, subject.position), cases.size(), site);
            for (int branch = 0; branch < cases.size(); branch++) {
                choice.branchOfValue.add(branch);
                valueOfBranch[branch] = branch;
            }
        }
        choice.selectors.add(selector);
        for (int branch = 0; branch < cases.size(); branch++) {
            Branch taken = new Branch(scope.inner(), site.on(selector, valueOfBranch[branch]));
            if (cases.get(branch).get(0) instanceof SourceExpr.Name name) {
                inliner.bindings.bind(Patterns.from(name), subject, taken.scope, taken.site);
            }
            choice.branches.add(taken);
        }
        return choice;
    }

    /** For each value of the subject, the branch that takes it. */
    private int[] cover(GraphNode subject, List<List<SourceExpr>> cases, NodeContext site) {
        Map<Integer, Integer> named = new HashMap<>();
        int catchAll = -1;
        for (int branch = 0; branch < cases.size(); branch++) {
            for (SourceExpr pattern : cases.get(branch)) {
                boolean taken = catchAll >= 0;
                if (pattern instanceof SourceExpr.Name) {
                    taken |= !named.isEmpty() && named.size() == labels(subject).size();
                    catchAll = branch;
                } else if (pattern instanceof SourceExpr.Constructor || pattern instanceof SourceExpr.Truth) {
                    GraphNode value = inliner.data(pattern, Scope.top(0), site);
                    typing.expect(value, subject.type, "to suit the subject of 'match', a case");
                    taken |= named.put((int) value.number, branch) != null;
                } else {
                    throw new SourceError(
                            pattern.position(),
                            "a case is a constructor, 'true', 'false' or '_'; to test anything else, use 'present'");
                }
                if (taken) {
                    throw new SourceError(pattern.position(), "the cases before this one already cover it; remove it");
                }
            }
        }
        if (named.isEmpty()) {
            throw subject.error("this 'match' names no case, so it chooses nothing; use its one branch by itself");
        }
        List<String> labels = labels(subject);
        graph.spend(labels.size(), subject.position);
        int[] branchOfCase = new int[labels.size()];
        List<String> missed = new ArrayList<>();
        for (int value = 0; value < labels.size(); value++) {
            branchOfCase[value] = named.getOrDefault(value, catchAll);
            if (branchOfCase[value] < 0) {
                missed.add(labels.get(value));
            }
        }
        if (!missed.isEmpty()) {
            throw subject.error(
                    "this 'match' has no branch for " + Quoting.list(missed) + "; add one, or end with '| _ -> ...'");
        }
        return branchOfCase;
    }

    private static List<String> labels(GraphNode subject) {
        return subject.type.is(TypeTerm.Kind.BOOL) ? List.of("false", "true") : subject.type.find().labels;
    }
}
