package dev.hoist.compile.inlining;

import dev.hoist.compile.graph.Graph;
import dev.hoist.compile.graph.GraphNode;
import dev.hoist.compile.graph.NodeContext;
import dev.hoist.compile.graph.Scope;
import dev.hoist.compile.graph.TypeTerm;
import dev.hoist.compile.types.SizeEvaluator;
import dev.hoist.compile.types.TypeChecker;
import dev.hoist.syntax.Declaration;
import dev.hoist.syntax.Position;
import dev.hoist.syntax.Quoting;
import dev.hoist.syntax.SourceError;
import dev.hoist.syntax.SourceExpr;
import dev.hoist.syntax.TypeExpr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The file's enumerations, records and aliases, and the annotations that name them. */
final class DeclaredTypes {
    private static final List<String> BUILT_IN = List.of("float", "int", "bool", "unit");

    private final Inliner inliner;
    private final Graph graph;
    private final TypeChecker typing;
    private final SizeEvaluator sizes;
    private final Map<String, Declared> byName = new LinkedHashMap<>();
    private final Map<String, Member> constructors = new LinkedHashMap<>();
    private final Map<String, List<Member>> fields = new LinkedHashMap<>();
    private final Set<String> expanding = new HashSet<>();
    private final Map<String, Declaration> repeated = new HashMap<>();
    private @Nullable SourceError unreadable;

    private record Declared(Declaration declaration, int index) {}

    /** A case or a field, by its place in its type. */
    private record Member(Declared owner, int index) {}

    DeclaredTypes(
            List<Declaration> declarations, Inliner inliner, Graph graph, TypeChecker typing, SizeEvaluator sizes) {
        this.inliner = inliner;
        this.graph = graph;
        this.typing = typing;
        this.sizes = sizes;
        for (int i = 0; i < declarations.size(); i++) {
            Declaration declaration = declarations.get(i);
            if (!(declaration instanceof Declaration.Let || declaration instanceof Declaration.Unreadable)) {
                declare(new Declared(declaration, i));
            }
        }
    }

    private void declare(Declared declared) {
        Declaration declaration = declared.declaration;
        if (byName.put(declaration.name(), declared) != null) {
            repeated.put(declaration.name(), declaration);
        }
        if (declaration instanceof Declaration.EnumType type) {
            for (int i = 0; i < type.cases().size(); i++) {
                if (constructors.put(type.cases().get(i), new Member(declared, i)) != null) {
                    repeated.put(type.cases().get(i), declaration);
                }
            }
        } else if (declaration instanceof Declaration.RecordType type) {
            for (int i = 0; i < type.fields().size(); i++) {
                fields.putIfAbsent(type.fields().get(i), new ArrayList<>());
                Objects.requireNonNull(fields.get(type.fields().get(i))).add(new Member(declared, i));
            }
        } else if (declaration instanceof Declaration.UnreadableType type && unreadable == null) {
            unreadable = type.error();
        }
    }

    GraphNode constructor(SourceExpr.Constructor constructor, NodeContext site) {
        Member member = constructors.get(constructor.text());
        if (member == null) {
            String text = constructor.text();
            String advice = text.equals("True") || text.equals("False")
                    ? "write it in small letters"
                    : "names start with a small letter, and cases are declared as 'type t = A | B'";
            throw unknown("a case of any enumeration", text, constructors.keySet(), advice, constructor.position());
        }
        requireUnique(constructor.text());
        return graph.literal(member.index, instance(member.owner), site, constructor.position());
    }

    GraphNode recordOf(SourceExpr.RecordOf literal, List<GraphNode> values, NodeContext site) {
        Map<String, GraphNode> given = new HashMap<>();
        for (int i = 0; i < values.size(); i++) {
            SourceExpr.Name field = literal.fields().get(i);
            members(field);
            if (given.put(field.text(), values.get(i)) != null) {
                throw new SourceError(field.position(), Quoting.quote(field.text()) + " is given twice; remove one");
            }
        }
        List<Member> candidates = members(literal.fields().get(0));
        Declared owner = candidates.get(candidates.size() - 1).owner;
        for (Member candidate : candidates) {
            if (candidate.owner.declaration instanceof Declaration.RecordType type
                    && type.fields().size() == given.size()
                    && given.keySet().containsAll(type.fields())) {
                owner = candidate.owner;
            }
        }
        TypeTerm type = instance(owner);
        if (type.labels.size() != given.size() || !given.keySet().containsAll(type.labels)) {
            throw new SourceError(
                    literal.position(),
                    "a record of type " + Quoting.quote(type.name) + " has the fields " + Quoting.list(type.labels)
                            + "; give each of them, and no other");
        }
        List<GraphNode> items = new ArrayList<>();
        for (String label : type.labels) {
            GraphNode value = Objects.requireNonNull(given.get(label));
            items.add(typing.expect(value, type.part(items.size()), "the field " + Quoting.quote(label)));
        }
        return graph.add(GraphNode.Kind.BUILD, items, type, site, literal.position());
    }

    /** As in OCaml, a field that two records have is the later one's, unless the value is known to be the other. */
    GraphNode field(GraphNode source, SourceExpr.Name field, NodeContext site) {
        List<Member> candidates = members(field);
        for (Member member : candidates) {
            if (source.type.is(TypeTerm.Kind.RECORD)
                    && source.type.find().name.equals(member.owner.declaration.name())) {
                return graph.project(source, member.index, site, field.position());
            }
        }
        Member member = candidates.get(candidates.size() - 1);
        typing.expect(source, instance(member.owner), "a value with the field " + Quoting.quote(field.text()));
        return graph.project(source, member.index, site, field.position());
    }

    private List<Member> members(SourceExpr.Name field) {
        List<Member> members = fields.get(field.text());
        if (members == null) {
            String advice = "declare one, as in 'type r = { a : float }'";
            throw unknown("a field of any record", field.text(), fields.keySet(), advice, field.position());
        }
        graph.spend(members.size(), field.position());
        return members;
    }

    GraphNode annotate(GraphNode node, TypeExpr type, Scope scope, NodeContext site) {
        return typing.expect(node, term(type, scope, site), "by its annotation, the value");
    }

    private TypeTerm term(TypeExpr type, Scope scope, NodeContext site) {
        graph.nesting.enter(type.position());
        graph.spend(1, type.position());
        TypeTerm term;
        if (type instanceof TypeExpr.Applied applied) {
            term = applied(applied, term(applied.item(), scope, site));
        } else if (type instanceof TypeExpr.Sized sized) {
            TypeTerm size = sizes.of(inliner.data(sized.size(), scope, site), 0).term();
            term = TypeTerm.array(term(sized.item(), scope, site), size);
        } else if (type instanceof TypeExpr.Product product) {
            term = TypeTerm.tuple(terms(product.items(), scope, site));
        } else {
            term = named((TypeExpr.Named) type);
        }
        graph.nesting.leave();
        return term;
    }

    private List<TypeTerm> terms(List<TypeExpr> types, Scope scope, NodeContext site) {
        List<TypeTerm> terms = new ArrayList<>();
        for (TypeExpr type : types) {
            terms.add(term(type, scope, site));
        }
        return terms;
    }

    private static TypeTerm applied(TypeExpr.Applied type, TypeTerm item) {
        return switch (type.name()) {
            case "array" -> TypeTerm.array(item, TypeTerm.unknown());
            case "list" -> TypeTerm.list(item);
            case "signal" -> TypeTerm.signal(item);
            case "distribution" -> TypeTerm.distribution(item);
            default ->
                throw new SourceError(
                        type.position(),
                        Quoting.quote(type.name()) + " cannot follow a type; write 'array', 'list' or 'signal'");
        };
    }

    private TypeTerm named(TypeExpr.Named type) {
        Declared declared = byName.get(type.name());
        if (declared != null) {
            return instance(declared);
        }
        return switch (type.name()) {
            case "float" -> TypeTerm.FLOAT;
            case "int" -> TypeTerm.INT;
            case "bool" -> TypeTerm.BOOL;
            case "unit" -> TypeTerm.UNIT;
            case "_" -> TypeTerm.unknown();
            default -> {
                List<String> names = new ArrayList<>(BUILT_IN);
                names.addAll(byName.keySet());
                throw unknown(
                        "a type",
                        type.name(),
                        names,
                        "write float, int, bool, float[3] or a declared type",
                        type.position());
            }
        };
    }

    /** A fresh copy of the type, so that each use of a field such as {@code float array} has a size of its own. */
    private TypeTerm instance(Declared declared) {
        Declaration declaration = declared.declaration;
        requireUnique(declaration.name());
        if (declaration instanceof Declaration.EnumType type) {
            return TypeTerm.enumeration(type.name(), type.cases());
        } else if (declaration instanceof Declaration.UnreadableType type) {
            throw type.error();
        } else if (!expanding.add(declaration.name())) {
            throw new SourceError(
                    declaration.position(),
                    "the type " + Quoting.quote(declaration.name())
                            + " contains itself, which is not supported; use a list");
        }
        Scope scope = Scope.top(declared.index);
        NodeContext site = NodeContext.of(Declaration.Kind.CONSTANT, declaration.name());
        TypeTerm term = declaration instanceof Declaration.RecordType type
                ? TypeTerm.recordOf(type.name(), type.fields(), terms(type.types(), scope, site))
                : term(((Declaration.AliasType) declaration).type(), scope, site);
        expanding.remove(declaration.name());
        return term;
    }

    private void requireUnique(String name) {
        Declaration again = repeated.get(name);
        if (again != null) {
            throw new SourceError(
                    again.position(), Quoting.quote(name) + " is declared for the second time here; rename one");
        }
    }

    /**
     * The error for an unknown name. If a type did not parse, that is the likely cause, so its error is given instead.
     */
    private SourceError unknown(String what, String name, Iterable<String> known, String advice, Position position) {
        return unreadable != null
                ? unreadable
                : new SourceError(
                        position,
                        Quoting.quote(name) + " is not " + what + "; " + Quoting.suggest(name, known, advice));
    }
}
