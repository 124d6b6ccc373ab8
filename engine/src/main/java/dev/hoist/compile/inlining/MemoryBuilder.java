package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.LocalVariable;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.MemoryCell;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.SizeEvaluator;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Equation;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceExpr;
import java.util.List;
import java.util.Locale;

/** Builds the operators that remember: {@code pre}, {@code ->}, {@code fby}, {@code init}, {@code last} and the rest. */
final class MemoryBuilder {
    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;

    MemoryBuilder(Inliner inliner, Graph graph, TypeChecker typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
    }

    GraphNode pre(SourceExpr.Pre pre, Scope scope, NodeContext site) {
        MemoryCell cell = cell(MemoryCell.Construct.PRE, nameOf(pre.source(), site), site, pre.position());
        return remember(cell, inliner.data(pre.source(), scope, site));
    }

    GraphNode arrow(SourceExpr.Arrow arrow, Scope scope, NodeContext site) {
        MemoryCell cell = cell(MemoryCell.Construct.ARROW, site.name(), site, arrow.position());
        GraphNode isFirst = graph.access(GraphNode.Kind.IS_EMPTY, cell, List.of(), TypeTerm.INT);
        graph.access(GraphNode.Kind.WRITE, cell, List.of(graph.unit(site, arrow.position())), TypeTerm.UNIT);
        GraphNode first = inliner.data(arrow.first(), scope, site.under("->").on(isFirst, 1));
        GraphNode rest = inliner.data(arrow.rest(), scope, site.under("->"));
        List<GraphNode> sides = typing.alike(List.of(first, rest), "the two sides of '->'");
        return graph.merge(isFirst, List.of(sides.get(1), sides.get(0)), sides.get(0).type, site, arrow.position());
    }

    GraphNode followedBy(SourceExpr.FollowedBy fby, Scope scope, NodeContext site) {
        MemoryCell cell = cell(MemoryCell.Construct.FBY, nameOf(fby.rest(), site), site, fby.position());
        GraphNode isFirst = graph.access(GraphNode.Kind.IS_EMPTY, cell, List.of(), TypeTerm.INT);
        GraphNode first = inliner.data(fby.first(), scope, site.under("fby").on(isFirst, 1));
        GraphNode rest = inliner.data(fby.rest(), scope, site);
        List<GraphNode> sides = typing.alike(List.of(first, rest), "the two sides of 'fby'");
        List<GraphNode> branches = List.of(remember(cell, sides.get(1)), sides.get(0));
        return graph.merge(isFirst, branches, sides.get(0).type, site, fby.position());
    }

    /** The memory belongs to the place of the {@code init}, so only a {@code reset} around that restarts it. */
    void init(Equation.Init init, LocalVariable variable, Scope scope, NodeContext site) {
        Position position = init.variable().position();
        MemoryCell cell = cell(MemoryCell.Construct.INIT, variable.name, site, position);
        GraphNode isFirst = graph.access(GraphNode.Kind.IS_EMPTY, cell, List.of(), TypeTerm.INT);
        GraphNode first =
                inliner.data(init.value(), scope, site.defining(variable.name).on(isFirst, 1));
        first = typing.expect(first, variable.node.type, "the first value of " + Quoting.quote(variable.name));
        List<GraphNode> branches = List.of(remember(cell, variable.node), first);
        last(variable, position).operands = List.of(graph.merge(isFirst, branches, first.type, site, position));
    }

    GraphNode last(LocalVariable variable, Position position) {
        LocalVariable whole = variable.whole;
        if (whole.last == null) {
            whole.node.site.requireMemory("the last value of " + Quoting.quote(whole.name), position);
            whole.last = remember(cell(MemoryCell.Construct.LAST, whole.name, whole.node.site, position), whole.node);
        }
        return whole.last;
    }

    GraphNode buffer(Arguments call, SizeEvaluator.Size size) {
        NodeContext site = call.site();
        Position position = call.position();
        GraphNode item = call.data(1);
        MemoryCell cell = cell(MemoryCell.Construct.BUFFER, site.name(), site, position);
        TypeTerm type = TypeTerm.array(item.type, size.term());
        GraphNode past = graph.access(GraphNode.Kind.READ, cell, List.of(), type);
        GraphNode window = graph.apply(Primitive.WINDOW, List.of(size.node(), item, past), type, site, position);
        GraphNode kept = graph.apply(Primitive.DROP_LAST, List.of(window), type, site, position);
        graph.access(GraphNode.Kind.WRITE, cell, List.of(kept), TypeTerm.UNIT);
        return window;
    }

    /** The site of the body of a {@code reset}. */
    NodeContext reset(SourceExpr condition, Position position, Scope scope, NodeContext site) {
        GraphNode test = typing.expect(inliner.data(condition, scope, site), TypeTerm.BOOL, "the condition of 'reset'");
        NodeContext restarting = site.on(graph.select(test, 2, site), 1);
        return site.clearedBy(graph.add(GraphNode.Kind.CLEAR, List.of(), TypeTerm.UNIT, restarting, position));
    }

    private GraphNode remember(MemoryCell cell, GraphNode value) {
        graph.access(GraphNode.Kind.WRITE, cell, List.of(value), TypeTerm.UNIT);
        return graph.access(GraphNode.Kind.READ, cell, List.of(), value.type);
    }

    private static MemoryCell cell(MemoryCell.Construct construct, String name, NodeContext site, Position position) {
        String what = Quoting.quote(
                construct == MemoryCell.Construct.ARROW
                        ? "->"
                        : construct.name().toLowerCase(Locale.ROOT));
        site.requireMemory(what, position);
        Loop loop = site.loop();
        if (site.inFun() || loop != null) {
            String place = loop != null ? "a function given to " + Quoting.quote(loop.name) : "a 'fun'";
            throw site.error(
                    position,
                    what + " needs memory, which " + place
                            + " does not have; keep the past outside it, and pass that in");
        }
        return new MemoryCell(construct, name, site, position, "");
    }

    private static String nameOf(SourceExpr source, NodeContext site) {
        return source instanceof SourceExpr.Name name ? name.text() : site.name();
    }
}
