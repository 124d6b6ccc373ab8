package dev.hoist.compile.types;

import dev.hoist.compile.graph.TypeTerm;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Unifies types, and holds the constraints that must wait until more is known. */
public final class TypeSolver {
    /** A rule that needs the shape of some type before it can say anything. */
    public interface Constraint {
        /** Applies the rule and gives nothing, or gives the unknowns that it is waiting for. */
        List<TypeTerm> attempt();

        /** Called when nothing more will be learnt, to choose defaults for those unknowns if it can. */
        void assume();
    }

    private final Map<TypeTerm, List<Constraint>> waiting = new HashMap<>();
    private final Set<Constraint> open = new LinkedHashSet<>();
    private final Deque<Constraint> ready = new ArrayDeque<>();
    private final List<Constraint> assumedFirst = new ArrayList<>();

    public void defer(Constraint constraint) {
        open.add(constraint);
        ready.add(constraint);
    }

    /** Defers a constraint whose assumptions come before those of the others. */
    public void deferFirst(Constraint constraint) {
        defer(constraint);
        assumedFirst.add(constraint);
    }

    public void solve() {
        propagate();
        assume(assumedFirst);
        assume(new ArrayList<>(open));
        assume(new ArrayList<>(open));
    }

    private void assume(List<Constraint> constraints) {
        for (Constraint constraint : constraints) {
            if (open.contains(constraint)) {
                constraint.assume();
                propagate();
            }
        }
    }

    private void propagate() {
        while (!ready.isEmpty()) {
            Constraint constraint = ready.remove();
            if (open.contains(constraint)) {
                List<TypeTerm> unknowns = constraint.attempt();
                if (unknowns.isEmpty()) {
                    open.remove(constraint);
                }
                for (TypeTerm unknown : unknowns) {
                    await(unknown.find(), new ArrayList<>(List.of(constraint)));
                }
            }
        }
    }

    /** Makes the two types one, or says that they differ. */
    public boolean unify(TypeTerm first, TypeTerm second) {
        Deque<TypeTerm> pairs = new ArrayDeque<>();
        pairs.push(first);
        pairs.push(second);
        while (!pairs.isEmpty()) {
            TypeTerm b = twin(pairs.pop().find());
            TypeTerm a = twin(pairs.pop().find());
            if (a == b) {
                continue;
            }
            if (a.kind == TypeTerm.Kind.UNKNOWN || (a.kind == TypeTerm.Kind.NUMBER && isNumeric(b))) {
                bind(a, b);
            } else if (b.kind == TypeTerm.Kind.UNKNOWN || (b.kind == TypeTerm.Kind.NUMBER && isNumeric(a))) {
                bind(b, a);
            } else if (a.kind != b.kind
                    || a.size != b.size
                    || !a.name.equals(b.name)
                    || a.parts.size() != b.parts.size()) {
                return false;
            } else if (!a.parts.isEmpty()) {
                a.twin = b;
                for (int i = a.parts.size() - 1; i >= 0; i--) {
                    pairs.push(a.parts.get(i));
                    pairs.push(b.parts.get(i));
                }
            }
        }
        return true;
    }

    private static TypeTerm twin(TypeTerm term) {
        TypeTerm root = term;
        while (root.twin != null) {
            root = root.twin;
        }
        for (TypeTerm step = term; step.twin != null; ) {
            TypeTerm next = step.twin;
            step.twin = root;
            step = next;
        }
        return root;
    }

    private static boolean isNumeric(TypeTerm term) {
        return term.acceptsFloat() || term.is(TypeTerm.Kind.INT);
    }

    private void bind(TypeTerm unknown, TypeTerm term) {
        unknown.link = term;
        List<Constraint> constraints = waiting.remove(unknown);
        if (constraints != null && unknown.kind == term.kind) {
            await(term, constraints);
        } else if (constraints != null) {
            ready.addAll(constraints);
        }
    }

    /** Adds the shorter list to the longer, which keeps a long chain of unknowns from taking quadratic time. */
    private void await(TypeTerm unknown, List<Constraint> constraints) {
        List<Constraint> others = waiting.get(unknown);
        if (others != null && others.size() >= constraints.size()) {
            others.addAll(constraints);
        } else {
            constraints.addAll(others == null ? List.of() : others);
            waiting.put(unknown, constraints);
        }
    }
}
