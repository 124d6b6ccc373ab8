package dev.hoist.syntax;

import java.util.List;

/** One of the parts that {@code and} joins. */
public sealed interface Equation {
    /** The equations of one {@code let} or {@code where}. */
    record Group(boolean recursive, List<Equation> equations) {}

    /** {@code p = e}. */
    record Define(Pattern pattern, SourceExpr value) implements Equation {}

    /** {@code init x = e}. */
    record Init(Pattern.Bind variable, SourceExpr value) implements Equation {}

    /** {@code present c -> do ... done}, with a branch for each condition and then one, perhaps empty, for the rest. */
    record Present(Position position, List<SourceExpr> conditions, List<List<Equation>> branches) implements Equation {}

    /** {@code match e with | A -> do ... done end}, with the cases that each branch covers. */
    record Match(Position position, SourceExpr subject, List<List<SourceExpr>> cases, List<List<Equation>> branches)
            implements Equation {}

    /** {@code reset ... every c}. */
    record Reset(Position position, List<Equation> body, SourceExpr condition) implements Equation {}
}
