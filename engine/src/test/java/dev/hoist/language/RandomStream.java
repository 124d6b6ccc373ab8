package dev.hoist.language;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;

/**
 * A random float stream: its source, and a direct reading of the manual's rules that shares nothing with the compiler.
 * The non-value of {@code pre} is NaN, and a bool is 0 or 1.
 */
final class RandomStream {
    /** Thrown where the manual says that a non-value may never arrive. */
    static final class Uninitialised extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final List<RandomStream> parts = new ArrayList<>();
    private final Random random;
    private final int depth;
    private String source;
    private ToDoubleFunction<Map<String, Double>> rule;
    private boolean started;
    private double memory;

    private RandomStream(Random random, int depth) {
        this.random = random;
        this.depth = depth;
    }

    /** A stream over the bools c and d and these float variables. */
    static RandomStream of(Random random, int depth, List<String> variables) {
        RandomStream stream = new RandomStream(random, depth);
        stream.choose(variables);
        return stream;
    }

    String source() {
        return "(" + source + ")";
    }

    double step(Map<String, Double> values) {
        double value = rule.applyAsDouble(values);
        started = true;
        return value;
    }

    static double needed(double value) {
        if (Double.isNaN(value)) {
            throw new Uninitialised();
        }
        return value;
    }

    private void restart() {
        started = false;
        parts.forEach(RandomStream::restart);
    }

    private RandomStream part(List<String> variables, String... more) {
        List<String> all = new ArrayList<>(variables);
        all.addAll(List.of(more));
        parts.add(of(random, depth - 1, all));
        return parts.get(parts.size() - 1);
    }

    private RandomStream condition(List<String> variables) {
        RandomStream test = new RandomStream(random, depth);
        if (random.nextInt(4) > 0) {
            test.source = random.nextBoolean() ? "c" : "d";
            test.rule = values -> values.get(test.source);
        } else {
            RandomStream a = test.part(variables);
            test.source = a.source() + " > 4.";
            test.rule = values -> Math.max(0, Math.signum(a.step(values) - 4));
        }
        parts.add(test);
        return test;
    }

    private double exchange(double first, double next) {
        double value = started ? memory : first;
        memory = next;
        return value;
    }

    private void define(String source, ToDoubleFunction<Map<String, Double>> rule) {
        this.source = source;
        this.rule = rule;
    }

    private void choose(List<String> variables) {
        if (depth <= 0 || random.nextInt(8) == 0) {
            String name = variables.get(random.nextInt(variables.size()));
            int offset = random.nextInt(3);
            define(name + " +. " + offset, values -> values.get(name) + offset);
            return;
        }
        RandomStream a = part(variables);
        String v = "v" + depth;
        switch (random.nextInt(11)) {
            case 0, 1 -> define("pre " + a.source(), values -> exchange(Double.NaN, a.step(values)));
            case 2, 3 -> {
                RandomStream b = part(variables);
                define(a.source() + " -> " + b.source(), values -> {
                    double rest = b.step(values);
                    return started ? rest : a.step(values);
                });
            }
            case 4 -> {
                RandomStream b = part(variables);
                define(
                        a.source() + " fby " + b.source(),
                        values -> exchange(started ? 0 : a.step(values), b.step(values)));
            }
            case 5 -> {
                RandomStream b = part(variables, v, v, v);
                define("let " + v + " = " + a.source() + " in " + v + " -. " + b.source(), values -> {
                    double bound = a.step(values);
                    values.put(v, bound);
                    return bound - b.step(values);
                });
            }
            case 6 -> {
                RandomStream c = condition(variables);
                // The body always has memory, since a reset of nothing is dropped with its condition unchecked.
                define("reset (1. -> 0.) +. " + a.source() + " every " + c.source(), values -> {
                    if (needed(c.step(values)) == 1) {
                        a.restart();
                    }
                    return (a.started ? 0 : 1) + a.step(values);
                });
            }
            case 7 -> {
                RandomStream c = condition(variables);
                RandomStream b = part(variables);
                define(
                        "fst (if " + c.source() + " then (" + a.source() + ", 0) else (" + b.source() + ", 1))",
                        values -> {
                            double test = c.step(values);
                            double then = a.step(values);
                            double otherwise = b.step(values);
                            return Double.isNaN(test) ? test : test == 1 ? then : otherwise;
                        });
            }
            case 8, 9 -> {
                RandomStream c = condition(variables);
                RandomStream b = part(variables);
                String form = random.nextBoolean()
                        ? "present %s -> %s else %s"
                        : "match %s with true -> %s | false -> %s end";
                define(
                        form.formatted(c.source(), a.source(), b.source()),
                        values -> (needed(c.step(values)) == 1 ? a : b).step(values));
            }
            default -> {
                RandomStream c = condition(variables);
                RandomStream b = part(variables);
                String form = "%1$s where rec init %1$s = %2$s and present %3$s -> do %1$s = last %1$s +. %4$s done";
                define(form.formatted(v, a.source(), c.source(), b.source()), values -> {
                    double last = started ? memory : needed(a.step(values));
                    memory = needed(c.step(values)) == 1 ? last + b.step(values) : last;
                    return memory;
                });
            }
        }
    }
}
