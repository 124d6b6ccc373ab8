package dev.hoist.symbolic.expressions;

import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An expression, called a cell, for each combination of values of some finite variables, called the scope. The scope is
 * in order of id, and its first variable varies fastest. It holds only variables that make a difference. No cell is a
 * table.
 */
public final class Table implements Expr {
    /** The most cells that inference puts in a table before it draws a variable instead. */
    public static final int MAX_CELLS = 4096;

    /** The reason for such a draw. */
    public static final String TOO_LARGE = "a table over it would have more than " + MAX_CELLS + " cells";

    private final List<RandomVariable> scope;
    private final List<Expr> cells;
    private final List<RandomVariable> variables;
    private final boolean tabulated;
    private final int size;

    private Table(List<RandomVariable> scope, List<Expr> cells) {
        this.scope = scope;
        this.cells = cells;
        this.variables = RandomVariable.union(scope, RandomVariable.in(cells));
        int largest = 0;
        boolean numbers = true;
        for (Expr cell : cells) {
            largest = Math.max(largest, cell.size());
            numbers &= cell.isTabulated();
        }
        this.tabulated = numbers;
        this.size = scope.size() + largest;
    }

    /** The table over one variable. A cell may be a table over others. */
    public static Expr over(RandomVariable variable, IntFunction<Expr> cell) {
        List<Expr> cells = new ArrayList<>(variable.values());
        for (int i = 0; i < variable.values(); i++) {
            cells.add(cell.apply(i));
        }
        return of(List.of(variable), cells);
    }

    /** The scope may be in any order, its first variable varying fastest, and the cells may be tables. */
    public static Expr of(List<RandomVariable> scope, List<Expr> cells) {
        List<RandomVariable> ordered = new ArrayList<>(scope);
        Collections.sort(ordered);
        List<RandomVariable> all = RandomVariable.union(ordered, scopeOf(cells));
        List<Expr> flat = new ArrayList<>();
        int[] outer = strides(scope, all);
        Assignment at = new Assignment(all);
        do {
            flat.add(at.cellOf(cells.get(at.index(outer))));
        } while (at.advance());
        return reduced(all, flat);
    }

    /** Leaves out the variables that make no difference. */
    private static Expr reduced(List<RandomVariable> scope, List<Expr> cells) {
        List<RandomVariable> kept = new ArrayList<>();
        int stride = 1;
        for (RandomVariable variable : scope) {
            int block = stride * variable.values();
            boolean matters = false;
            for (int i = 0; i < cells.size() && !matters; i++) {
                matters = !cells.get(i).equals(cells.get(i - i % block + i % stride));
            }
            if (matters) {
                kept.add(variable);
                stride = block;
            } else {
                cells = slice(cells, stride, variable.values(), 0);
            }
        }
        return kept.isEmpty() ? cells.get(0) : new Table(kept, cells);
    }

    private static List<Expr> slice(List<Expr> cells, int stride, int values, int value) {
        List<Expr> slice = new ArrayList<>(cells.size() / values);
        for (int start = value * stride; start < cells.size(); start += stride * values) {
            slice.addAll(cells.subList(start, start + stride));
        }
        return slice;
    }

    /** The expression given one finite variable's value, as far as its outermost table goes. */
    public static Expr given(Expr expr, RandomVariable variable, int value) {
        if (!(expr instanceof Table table) || !variable.isIn(table.scope)) {
            return expr;
        }
        List<RandomVariable> rest = new ArrayList<>(table.scope);
        rest.remove(variable);
        int stride = strides(table.scope, List.of(variable))[0];
        return reduced(rest, slice(table.cells, stride, variable.values(), value));
    }

    /** The union of the expressions' scopes. */
    public static List<RandomVariable> scopeOf(List<Expr> expressions) {
        List<RandomVariable> scope = List.of();
        for (Expr each : expressions) {
            scope = each instanceof Table table ? RandomVariable.union(scope, table.scope) : scope;
        }
        return scope;
    }

    public static boolean fits(List<RandomVariable> scope) {
        long cells = 1;
        for (int i = 0; i < scope.size() && cells <= MAX_CELLS; i++) {
            cells *= scope.get(i).values();
        }
        return cells <= MAX_CELLS;
    }

    /** Whether one table can span the expressions. */
    public static boolean canSpan(List<Expr> expressions) {
        return fits(scopeOf(expressions));
    }

    /** Whether some operation in the expression was put off because its table would have been too large. */
    public static boolean overflows(Expr expr) {
        return cellsOf(expr).get(0) instanceof Affine affine
                && affine.terms().stream()
                        .anyMatch(term -> term.atom() instanceof Atom.Application put
                                && (!canSpan(put.operands())
                                        || put.operands().stream().anyMatch(Table::overflows)));
    }

    /** Applies a function cell by cell; it sees no table. The caller has checked that they {@link #canSpan}. */
    public static Expr zip(List<Expr> operands, Function<List<Expr>, Expr> function) {
        return zipAll(operands, cells -> List.of(function.apply(cells))).get(0);
    }

    /** As {@link #zip}, for a function with several results. */
    public static List<Expr> zipAll(List<Expr> operands, UnaryOperator<List<Expr>> function) {
        List<RandomVariable> scope = scopeOf(operands);
        if (scope.isEmpty()) {
            return function.apply(operands);
        }
        List<List<Expr>> columns = new ArrayList<>();
        Assignment at = new Assignment(scope);
        do {
            List<Expr> results = function.apply(at.cellsOf(operands));
            for (int i = 0; i < results.size(); i++) {
                if (i == columns.size()) {
                    columns.add(new ArrayList<>());
                }
                columns.get(i).add(results.get(i));
            }
        } while (at.advance());
        List<Expr> tables = new ArrayList<>(columns.size());
        for (List<Expr> column : columns) {
            tables.add(scopeOf(column).isEmpty() ? reduced(scope, column) : of(scope, column));
        }
        return tables;
    }

    /** As {@link #zip}, on {@link #isTabulated tabulated} operands. */
    public static Expr zipNumbers(List<Expr> operands, Function<Num[], Num> function) {
        return zip(operands, cells -> new Constant(function.apply(numbers(cells))));
    }

    /** The numbers of expressions that are all constant. */
    public static Num[] numbers(List<Expr> constants) {
        Num[] numbers = new Num[constants.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = ((Constant) constants.get(i)).number();
        }
        return numbers;
    }

    /** The cells of a table, or else the expression itself. */
    public static List<Expr> cellsOf(Expr expr) {
        return expr instanceof Table table ? table.cells : List.of(expr);
    }

    /** For each variable of {@code wanted}, its stride in a table over {@code scope}, or 0. */
    private static int[] strides(List<RandomVariable> scope, List<RandomVariable> wanted) {
        int[] strides = new int[wanted.size()];
        int stride = 1;
        for (RandomVariable variable : scope) {
            int index = wanted.indexOf(variable);
            if (index >= 0) {
                strides[index] = stride;
            }
            stride *= variable.values();
        }
        return strides;
    }

    public List<RandomVariable> scope() {
        return scope;
    }

    public List<Expr> cells() {
        return cells;
    }

    @Override
    public List<RandomVariable> variables() {
        return variables;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public boolean isTabulated() {
        return tabulated;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Table that && scope.equals(that.scope) && cells.equals(that.cells);
    }

    @Override
    public int hashCode() {
        return variables.hashCode();
    }
}
