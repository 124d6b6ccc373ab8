package dev.hoist.trace;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Numbers the routines that one model's kernels call, and keeps each thread's workers. Thread-safe. */
public final class RoutineTable {
    private static final int MAX_ROUTINES = 1024;

    private final Map<Routine, Integer> ids = new ConcurrentHashMap<>();
    private volatile List<ThreadLocal<Routine.Worker>> workers = List.of();

    /** The routine's number, or -1 if it is new and the table is full. */
    int idOf(Routine routine) {
        Integer id = ids.get(routine);
        return id != null ? id : add(routine);
    }

    private synchronized int add(Routine routine) {
        if (ids.containsKey(routine) || ids.size() >= MAX_ROUTINES) {
            return ids.getOrDefault(routine, -1);
        }
        List<ThreadLocal<Routine.Worker>> grown = new ArrayList<>(workers);
        grown.add(ThreadLocal.withInitial(routine::newWorker));
        workers = grown;
        ids.put(routine, grown.size() - 1);
        return grown.size() - 1;
    }

    Routine.Worker worker(int id) {
        return workers.get(id).get();
    }
}
