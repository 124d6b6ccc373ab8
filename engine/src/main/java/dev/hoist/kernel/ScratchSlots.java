package dev.hoist.kernel;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Places the numbers that pass between a kernel's methods in the scratch array. A place is used again once its last reader
 * has run, since every filter has such an array, and each index past 32,767 takes an entry in the class's constant pool.
 */
final class ScratchSlots {
    private ScratchSlots() {}

    /** Gives the array's length. On any path through the kernel, the methods must run in ascending order. */
    static int assign(List<List<Statement>> methods) {
        Map<Integer, List<Integer>> freedBy = new HashMap<>();
        Deque<Integer> free = new ArrayDeque<>();
        int length = 0;
        for (int method = 0; method < methods.size(); method++) {
            for (Statement statement : methods.get(method)) {
                if (statement instanceof Statement.Compute compute && compute.node().lastReader >= 0) {
                    KernelNode node = compute.node();
                    // What the prelude computes must last through all the particles.
                    node.scratch = node.uniform || free.isEmpty() ? length++ : free.pop();
                    if (!node.uniform) {
                        freedBy.computeIfAbsent(node.lastReader, unused -> new ArrayList<>())
                                .add(node.scratch);
                    }
                }
            }
            free.addAll(freedBy.getOrDefault(method, List.of()));
        }
        return length;
    }
}
