package dev.hoist.symbolic.state;

import dev.hoist.distribution.Bernoulli;
import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Gaussian;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Substitution;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.trace.Num;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The random variables of one particle, each with a law or, once drawn or observed, a value. */
public final class SymbolicState {
    private final List<RandomVariable> variables;
    private final List<@Nullable Law> laws;
    private final List<Num @Nullable []> values;
    private final DelayedForest nodes;
    private final WorkBudget budget;
    /** In the order in which they were made. Never written, since forks share it. */
    private List<Replacement> replacements = List.of();

    /** Null unless it was asked for. A fork has none. */
    private @Nullable History history;

    private record Replacement(Atom.Application application, Expr by) {}

    public SymbolicState(WorkBudget budget) {
        this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new DelayedForest(), budget);
    }

    private SymbolicState(
            List<RandomVariable> variables,
            List<@Nullable Law> laws,
            List<Num @Nullable []> values,
            DelayedForest nodes,
            WorkBudget budget) {
        this.variables = variables;
        this.laws = laws;
        this.values = values;
        this.nodes = nodes;
        this.budget = budget;
    }

    /** A copy to work on without altering this state. It shares the forest, which only delayed sampling writes. */
    public SymbolicState fork() {
        budget.spend(variables.size() / 16);
        SymbolicState fork = new SymbolicState(
                new ArrayList<>(variables), new ArrayList<>(laws), new ArrayList<>(values), nodes, budget);
        fork.replacements = replacements;
        return fork;
    }

    /** Starts to note what is done to the state. */
    public History keepHistory() {
        history = new History(this);
        return history;
    }

    public WorkBudget budget() {
        return budget;
    }

    public DelayedForest nodes() {
        return nodes;
    }

    /** A new variable, which is finite if its law is categorical. */
    public RandomVariable add(Law law, Origin origin, int node) {
        RandomVariable variable =
                declare(law.family() instanceof Categorical ? law.parameters().size() : 0, node, origin);
        set(variable, law);
        return variable;
    }

    /** A new variable whose law is yet to be set. */
    public RandomVariable declare(int finiteValues, int node, Origin origin) {
        RandomVariable variable = new RandomVariable(variables.size(), finiteValues, node, origin);
        variables.add(variable);
        laws.add(null);
        values.add(null);
        return variable;
    }

    /** The variables that have a law, in order of id. */
    public List<RandomVariable> variables() {
        List<RandomVariable> random = new ArrayList<>();
        for (RandomVariable variable : variables) {
            if (isRandom(variable)) {
                random.add(variable);
            }
        }
        return random;
    }

    /** Whether nothing has been drawn or observed since this fork was made. */
    public boolean hasNoValuesBeyond(SymbolicState fork) {
        return values.stream().filter(Objects::nonNull).count()
                == fork.values.stream().filter(Objects::nonNull).count();
    }

    public boolean isRandom(RandomVariable variable) {
        return laws.get(variable.id()) != null;
    }

    public Law law(RandomVariable variable) {
        return Objects.requireNonNull(laws.get(variable.id()), "the variable has been drawn or dropped");
    }

    public void set(RandomVariable variable, Law law) {
        boolean gaussian = law.family() instanceof Gaussian;
        noteRewrite(variable, gaussian ? law.parameter(0) : null);
        restate(variable, law);
    }

    /** Gives two Gaussians their laws after a swap. */
    public void set(History.Rotation swap, Law parent, Law child) {
        if (history != null) {
            history.changes().add(swap);
        }
        restate(swap.parent(), parent);
        restate(swap.child(), child);
    }

    /** {@code meanAfter} is null if the variable will not be Gaussian. */
    private void noteRewrite(RandomVariable variable, @Nullable Expr meanAfter) {
        Law before = laws.get(variable.id());
        if (history != null
                && before != null
                && before.family() instanceof Gaussian
                && !before.parameter(0).equals(meanAfter)) {
            history.changes()
                    .add(new History.Rewrite(
                            variable,
                            before.parameter(0),
                            meanAfter != null ? meanAfter : variable.asExpr(),
                            meanAfter != null));
        }
    }

    /** As {@link #set}, for the same law in other terms: a Gaussian keeps its {@link History noise}. */
    public void restate(RandomVariable variable, Law law) {
        long work = 1;
        for (Expr parameter : law.parameters()) {
            work += (long) Table.cellsOf(parameter).size() * parameter.size();
        }
        budget.spend(work);
        laws.set(variable.id(), law);
    }

    /** Forgets a variable that nothing depends on. */
    public void drop(RandomVariable variable) {
        if (history != null) {
            history.dropped().put(variable, law(variable));
        }
        laws.set(variable.id(), null);
    }

    /** The paper's partial evaluator: the expression with the values of drawn and observed variables put in. */
    public Expr eval(Expr expr) {
        Expr replaced = expr;
        for (Replacement replacement : replacements) {
            replaced = Substitution.replace(replaced, replacement.application, replacement.by);
        }
        return Substitution.eval(replaced, variable -> values.get(variable.id()));
    }

    /** Has a variable stand for an application from now on, in every law and in whatever is evaluated. */
    public void replace(Atom.Application application, RandomVariable by) {
        replacements = new ArrayList<>(replacements);
        replacements.add(new Replacement(application, by.asExpr()));
        for (RandomVariable child : children(application.variables().get(0), variables)) {
            restate(child, law(child).map(parameter -> Substitution.replace(parameter, application, by.asExpr())));
        }
    }

    /** Gives a root its value, and evaluates its children's laws, so that no law mentions a variable with a value. */
    public void intervene(RandomVariable root, Num... value) {
        noteRewrite(root, null);
        laws.set(root.id(), null);
        values.set(root.id(), value);
        for (RandomVariable child : children(root, variables)) {
            restate(child, evalChecked(law(child), child.origin()));
        }
    }

    /** The paper's eval*, which also checks the parameters that have only now become numbers. */
    public Law evalChecked(Law before, Origin origin) {
        Law after = before.map(this::eval);
        if (before.isTabulated() || after.parents().size() == before.parents().size()) {
            return after;
        }
        // A bernoulli is held as the probabilities 1 − p and p, but the model wrote only p.
        Undefined fault = after.isBernoulli()
                ? Law.of(Bernoulli.FAMILY, after.parameter(1)).check(origin.line())
                : null;
        for (int i = 0; i < before.parameters().size() && fault == null; i++) {
            fault = before.parameter(i).isTabulated() ? null : after.checkParameter(i, origin.line());
        }
        fault = fault != null ? fault : after.checkJointly(origin.line());
        if (fault != null) {
            throw fault.toFault(origin.line(), "the distribution of " + origin);
        }
        return after;
    }

    /** Whether the expression is a linear form over Gaussian variables, and so is Gaussian itself. */
    public boolean isGaussian(Expr expr) {
        if (!(expr instanceof Affine affine && affine.isLinear())) {
            return false;
        }
        for (RandomVariable variable : affine.variables()) {
            if (!(law(variable).family() instanceof Gaussian)) {
                return false;
            }
        }
        return true;
    }

    /** The paper's {@code can_swap}: whether no other path leads from the parent to the child. */
    public boolean canSwap(RandomVariable parent, RandomVariable child) {
        List<RandomVariable> others = new ArrayList<>(law(child).parents());
        others.remove(parent);
        return !topologicalOrder(others).contains(parent);
    }

    /** The children of a variable, in the order that they have {@code among} these. */
    public List<RandomVariable> children(RandomVariable parent, List<RandomVariable> among) {
        budget.spend(among.size() / 4);
        List<RandomVariable> children = new ArrayList<>();
        for (RandomVariable variable : among) {
            Law law = laws.get(variable.id());
            if (law != null && law.dependsOn(parent)) {
                children.add(variable);
            }
        }
        return children;
    }

    /** These variables and their ancestors, parents before children, leaving out {@code roots} and what is above them. */
    public List<RandomVariable> topologicalOrder(List<RandomVariable> from, BitSet roots) {
        List<RandomVariable> order = new ArrayList<>();
        BitSet seen = (BitSet) roots.clone();
        Deque<RandomVariable> path = new ArrayDeque<>();
        Deque<Iterator<RandomVariable>> rest = new ArrayDeque<>();
        rest.push(from.iterator());
        long steps = 0;
        while (!rest.isEmpty()) {
            steps++;
            if (rest.peek().hasNext()) {
                RandomVariable next = rest.peek().next();
                if (!seen.get(next.id())) {
                    seen.set(next.id());
                    path.push(next);
                    rest.push(law(next).parents().iterator());
                }
            } else {
                rest.pop();
                if (!path.isEmpty()) {
                    order.add(path.pop());
                }
            }
        }
        budget.spend(steps / 16);
        return order;
    }

    public List<RandomVariable> topologicalOrder(List<RandomVariable> from) {
        return topologicalOrder(from, new BitSet());
    }
}
