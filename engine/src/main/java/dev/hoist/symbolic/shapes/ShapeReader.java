package dev.hoist.symbolic.shapes;

import dev.hoist.distribution.Categorical;
import dev.hoist.distribution.Dirichlet;
import dev.hoist.distribution.Families;
import dev.hoist.symbolic.expressions.Affine;
import dev.hoist.symbolic.expressions.Atom;
import dev.hoist.symbolic.expressions.Compound;
import dev.hoist.symbolic.expressions.Constant;
import dev.hoist.symbolic.expressions.Expr;
import dev.hoist.symbolic.expressions.Operator;
import dev.hoist.symbolic.expressions.Origin;
import dev.hoist.symbolic.expressions.RandomVariable;
import dev.hoist.symbolic.expressions.Table;
import dev.hoist.symbolic.expressions.Undefined;
import dev.hoist.symbolic.expressions.Value;
import dev.hoist.symbolic.state.Law;
import dev.hoist.symbolic.state.Particle;
import dev.hoist.symbolic.state.SymbolicState;
import dev.hoist.symbolic.state.WorkBudget;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Builds a particle from a {@link Shape} and a row. */
final class ShapeReader {
    /** Far above what a step can write, and far below what would overflow the stack. */
    private static final int MAX_DEPTH = 1000;

    private final int[] code;
    private final List<String> words;
    private final List<Double> constants;
    private final IntFunction<Num> row;
    private final SymbolicState state;
    private final List<RandomVariable> variables = new ArrayList<>();
    private final List<Atom.Reference> references = new ArrayList<>();
    private int position;
    private int column;

    ShapeReader(int[] code, List<String> words, List<Double> constants, IntFunction<Num> row, WorkBudget budget) {
        this.code = code;
        this.words = words;
        this.constants = constants;
        this.row = row;
        this.state = new SymbolicState(budget);
    }

    Particle read() {
        for (int i = next(); i > 0; i--) {
            int parent = next();
            require(parent >= 0 && parent <= state.nodes().count());
            int node = state.nodes().add(parent);
            if (next() == 1) {
                state.nodes().marginalize(node);
            }
        }
        for (int i = next(); i > 0; i--) {
            variables.add(state.declare(next(), next(), new Origin(word(), next())));
        }
        BitSet outgrown = new BitSet();
        List<@Nullable Value> memory = new ArrayList<>();
        for (int i = next(); i > 0; i--) {
            int tag = next();
            if (tag == Shape.OUTGROWN) {
                outgrown.set(memory.size());
                tag = next();
            }
            memory.add(tag == Shape.EMPTY ? null : value(tag, 0));
        }
        for (RandomVariable variable : variables) {
            state.set(variable, Law.of(Families.named(word()), expressions(next(), 0)));
        }
        return new Particle(memory, outgrown, state);
    }

    /** Checks what reading takes on trust: that the laws fit their variables, and that no variable is its own ancestor. */
    void verify() {
        require(position == code.length);
        for (Atom.Reference reference : references) {
            Law law = state.law(reference.variable());
            int components =
                    law.family() instanceof Dirichlet ? law.parameters().size() : 1;
            require(!reference.variable().isFinite()
                    && reference.component() >= 0
                    && reference.component() < components);
        }
        Set<RandomVariable> earlier = new HashSet<>();
        for (RandomVariable variable : state.topologicalOrder(variables)) {
            Law law = state.law(variable);
            int count = law.parameters().size();
            boolean finite = law.family() instanceof Categorical;
            require(variable.values() == (finite ? count : 0) && earlier.containsAll(law.parents()));
            boolean takesVector = finite || law.family() instanceof Dirichlet;
            require(takesVector ? count > 0 : count == law.family().parameters().size());
            require(variable.node() >= 0 && variable.node() <= state.nodes().count());
            earlier.add(variable);
        }
    }

    private Value value(int tag, int depth) {
        require(depth < MAX_DEPTH);
        if (tag != Shape.COMPOUND) {
            return tag == Shape.NOTHING_YET ? Undefined.NOTHING_YET : expr(tag, depth);
        }
        String name = word();
        List<Value> items = new ArrayList<>();
        for (int i = next(); i > 0; i--) {
            items.add(value(next(), depth + 1));
        }
        return new Compound(name, items.toArray(new Value[0]));
    }

    private List<Expr> expressions(long count, int depth) {
        List<Expr> expressions = new ArrayList<>();
        for (long i = 0; i < count; i++) {
            expressions.add(expr(next(), depth + 1));
        }
        return expressions;
    }

    private Expr expr(int tag, int depth) {
        require(depth < MAX_DEPTH);
        if (tag == Shape.NUMBER) {
            return new Constant(number());
        }
        int count = next();
        if (tag == Shape.AFFINE) {
            Num offset = number();
            List<Affine.Term> terms = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                terms.add(new Affine.Term(number(), atom(depth)));
            }
            return Affine.of(offset, terms);
        }
        require(tag == Shape.TABLE);
        List<RandomVariable> scope = new ArrayList<>();
        long cells = 1;
        for (int i = 0; i < count; i++) {
            scope.add(variables.get(next()));
            cells *= scope.get(i).values();
            require(cells > 0 && cells <= code.length);
        }
        List<Expr> contents = expressions(cells, depth);
        require(Table.scopeOf(contents).isEmpty());
        return Table.of(scope, contents);
    }

    private Atom atom(int depth) {
        int tag = next();
        if (tag == Shape.REFERENCE) {
            Atom.Reference reference = new Atom.Reference(variables.get(next()), next());
            references.add(reference);
            return reference;
        }
        require(tag == Shape.APPLICATION);
        Operator operator = Operator.valueOf(word());
        int line = next();
        return Atom.Application.of(operator, expressions(next(), depth), line);
    }

    private Num number() {
        int index = next();
        return index == Shape.FROM_ROW ? row.apply(column++) : Num.of(constants.get(index));
    }

    private String word() {
        return words.get(next());
    }

    private int next() {
        return code[position++];
    }

    private void require(boolean wellFormed) {
        if (!wellFormed) {
            throw new IllegalArgumentException("a shape is not well formed at word " + position);
        }
    }
}
