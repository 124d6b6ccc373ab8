package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Cell;
import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.Loop;
import dev.hoist.compile.graph.Node;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.Site;
import dev.hoist.compile.graph.Term;
import dev.hoist.compile.graph.Variable;
import dev.hoist.compile.program.Primitive;
import dev.hoist.compile.types.Sizes;
import dev.hoist.compile.types.Typing;
import dev.hoist.syntax.Equation;
import dev.hoist.syntax.Expr;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Wording;
import java.util.List;
import java.util.Locale;

/** Builds the operators that remember: {@code pre}, {@code ->}, {@code fby}, {@code init}, {@code last} and the rest. */
final class Memory {
    private final Inliner inliner;
    private final Graph graph;
    private final Typing typing;

    Memory(Inliner inliner, Graph graph, Typing typing) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
    }

    Node pre(Expr.Pre pre, Scope scope, Site site) {
        Cell cell = cell(Cell.Construct.PRE, nameOf(pre.source(), site), site, pre.position());
        return remember(cell, inliner.data(pre.source(), scope, site));
    }

    Node arrow(Expr.Arrow arrow, Scope scope, Site site) {
        Cell cell = cell(Cell.Construct.ARROW, site.name(), site, arrow.position());
        Node isFirst = graph.access(Node.Kind.IS_EMPTY, cell, List.of(), Term.INT);
        graph.access(Node.Kind.WRITE, cell, List.of(graph.unit(site, arrow.position())), Term.UNIT);
        Node first = inliner.data(arrow.first(), scope, site.under("->").on(isFirst, 1));
        Node rest = inliner.data(arrow.rest(), scope, site.under("->"));
        List<Node> sides = typing.alike(List.of(first, rest), "the two sides of '->'");
        return graph.merge(isFirst, List.of(sides.get(1), sides.get(0)), sides.get(0).type, site, arrow.position());
    }

    Node followedBy(Expr.FollowedBy fby, Scope scope, Site site) {
        Cell cell = cell(Cell.Construct.FBY, nameOf(fby.rest(), site), site, fby.position());
        Node isFirst = graph.access(Node.Kind.IS_EMPTY, cell, List.of(), Term.INT);
        Node first = inliner.data(fby.first(), scope, site.under("fby").on(isFirst, 1));
        Node rest = inliner.data(fby.rest(), scope, site);
        List<Node> sides = typing.alike(List.of(first, rest), "the two sides of 'fby'");
        List<Node> branches = List.of(remember(cell, sides.get(1)), sides.get(0));
        return graph.merge(isFirst, branches, sides.get(0).type, site, fby.position());
    }

    /** The memory belongs to the place of the {@code init}, so only a {@code reset} around that restarts it. */
    void init(Equation.Init init, Variable variable, Scope scope, Site site) {
        Position position = init.variable().position();
        Cell cell = cell(Cell.Construct.INIT, variable.name, site, position);
        Node isFirst = graph.access(Node.Kind.IS_EMPTY, cell, List.of(), Term.INT);
        Node first =
                inliner.data(init.value(), scope, site.defining(variable.name).on(isFirst, 1));
        first = typing.expect(first, variable.node.type, "the first value of " + Wording.quote(variable.name));
        List<Node> branches = List.of(remember(cell, variable.node), first);
        last(variable, position).operands = List.of(graph.merge(isFirst, branches, first.type, site, position));
    }

    Node last(Variable variable, Position position) {
        Variable whole = variable.whole;
        if (whole.last == null) {
            whole.node.site.requireMemory("the last value of " + Wording.quote(whole.name), position);
            whole.last = remember(cell(Cell.Construct.LAST, whole.name, whole.node.site, position), whole.node);
        }
        return whole.last;
    }

    Node buffer(Arguments call, Sizes.Size size) {
        Site site = call.site();
        Position position = call.position();
        Node item = call.data(1);
        Cell cell = cell(Cell.Construct.BUFFER, site.name(), site, position);
        Term type = Term.array(item.type, size.term());
        Node past = graph.access(Node.Kind.READ, cell, List.of(), type);
        Node window = graph.apply(Primitive.WINDOW, List.of(size.node(), item, past), type, site, position);
        Node kept = graph.apply(Primitive.DROP_LAST, List.of(window), type, site, position);
        graph.access(Node.Kind.WRITE, cell, List.of(kept), Term.UNIT);
        return window;
    }

    /** The site of the body of a {@code reset}. */
    Site reset(Expr condition, Position position, Scope scope, Site site) {
        Node test = typing.expect(inliner.data(condition, scope, site), Term.BOOL, "the condition of 'reset'");
        Site restarting = site.on(graph.select(test, 2, site), 1);
        return site.clearedBy(graph.add(Node.Kind.CLEAR, List.of(), Term.UNIT, restarting, position));
    }

    private Node remember(Cell cell, Node value) {
        graph.access(Node.Kind.WRITE, cell, List.of(value), Term.UNIT);
        return graph.access(Node.Kind.READ, cell, List.of(), value.type);
    }

    private static Cell cell(Cell.Construct construct, String name, Site site, Position position) {
        String what = Wording.quote(
                construct == Cell.Construct.ARROW ? "->" : construct.name().toLowerCase(Locale.ROOT));
        site.requireMemory(what, position);
        Loop loop = site.loop();
        if (site.inFun() || loop != null) {
            String place = loop != null ? "a function given to " + Wording.quote(loop.name) : "a 'fun'";
            throw site.error(
                    position,
                    what + " needs memory, which " + place
                            + " does not have; keep the past outside it, and pass that in");
        }
        return new Cell(construct, name, site, position, "");
    }

    private static String nameOf(Expr source, Site site) {
        return source instanceof Expr.Name name ? name.text() : site.name();
    }
}
