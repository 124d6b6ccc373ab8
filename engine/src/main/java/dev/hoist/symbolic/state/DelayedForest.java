package dev.hoist.symbolic.state;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Delayed sampling's view of the state: a forest in which a node is one {@code sample}, scalar or vector. Nodes are
 * numbered from 1 in order of age, and 0 is none. Other methods leave it empty.
 */
public final class DelayedForest {
    private final List<Integer> parents = new ArrayList<>();
    private final BitSet marginalized = new BitSet();

    public int count() {
        return parents.size();
    }

    public int add(int parent) {
        parents.add(parent);
        return parents.size();
    }

    public int parent(int node) {
        return parents.get(node - 1);
    }

    public boolean isMarginalized(int node) {
        return marginalized.get(node);
    }

    public void marginalize(int node) {
        marginalized.set(node);
    }

    /** Makes roots of the children of a node that has been drawn. */
    public void realize(int node) {
        marginalized.clear(node);
        parents.replaceAll(parent -> parent == node ? 0 : parent);
    }
}
