package dev.hoist.compile.graph;

import dev.hoist.compile.program.Type;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A type, or an array's size, while inference is under way. Unknowns are linked to what they turn out to be. */
public final class TypeTerm {
    public enum Kind {
        UNKNOWN,
        /** An unknown that is an int or a float. */
        NUMBER,
        FLOAT,
        INT,
        BOOL,
        ENUM,
        RECORD,
        TUPLE,
        /** Its parts are the item and the size. */
        ARRAY,
        LIST,
        DISTRIBUTION,
        SIGNAL,
        SIZE
    }

    // Only unknowns and terms with parts are ever changed, so threads can share these.
    public static final TypeTerm FLOAT = new TypeTerm(Kind.FLOAT, List.of());
    public static final TypeTerm INT = new TypeTerm(Kind.INT, List.of());
    public static final TypeTerm BOOL = new TypeTerm(Kind.BOOL, List.of());
    public static final TypeTerm UNIT = new TypeTerm(Kind.TUPLE, List.of());

    private static final int LONGEST_TEXT = 80;

    public final Kind kind;
    public final List<TypeTerm> parts;
    public final String name;

    /** The cases of an enumeration or the fields of a record. */
    public final List<String> labels;

    public final int size;

    public @Nullable TypeTerm link;

    /** A term with parts that this one has been unified with, so that shared parts are compared once. */
    public @Nullable TypeTerm twin;

    private TypeTerm(Kind kind, List<TypeTerm> parts) {
        this(kind, parts, "", List.of(), 0);
    }

    private TypeTerm(Kind kind, List<TypeTerm> parts, String name, List<String> labels, int size) {
        this.kind = kind;
        this.parts = parts;
        this.name = name;
        this.labels = labels;
        this.size = size;
    }

    public static TypeTerm unknown() {
        return new TypeTerm(Kind.UNKNOWN, List.of());
    }

    public static TypeTerm number() {
        return new TypeTerm(Kind.NUMBER, List.of());
    }

    public static TypeTerm of(Type.Scalar scalar) {
        return scalar == Type.Scalar.FLOAT ? FLOAT : scalar == Type.Scalar.INT ? INT : BOOL;
    }

    public static TypeTerm size(int size) {
        return new TypeTerm(Kind.SIZE, List.of(), "", List.of(), size);
    }

    public static TypeTerm enumeration(String name, List<String> cases) {
        return new TypeTerm(Kind.ENUM, List.of(), name, cases, 0);
    }

    public static TypeTerm recordOf(String name, List<String> fields, List<TypeTerm> items) {
        return new TypeTerm(Kind.RECORD, items, name, fields, 0);
    }

    public static TypeTerm tuple(List<TypeTerm> items) {
        return new TypeTerm(Kind.TUPLE, items);
    }

    public static TypeTerm array(TypeTerm item, TypeTerm size) {
        return new TypeTerm(Kind.ARRAY, List.of(item, size));
    }

    public static TypeTerm vector(TypeTerm size) {
        return array(FLOAT, size);
    }

    public static TypeTerm matrix(TypeTerm rows, TypeTerm columns) {
        return array(vector(columns), rows);
    }

    public static TypeTerm list(TypeTerm item) {
        return new TypeTerm(Kind.LIST, List.of(item));
    }

    public static TypeTerm distribution(TypeTerm item) {
        return new TypeTerm(Kind.DISTRIBUTION, List.of(item));
    }

    public static TypeTerm signal(TypeTerm item) {
        return new TypeTerm(Kind.SIGNAL, List.of(item));
    }

    /** What this term is known to be. */
    public TypeTerm find() {
        TypeTerm root = this;
        while (root.link != null) {
            root = root.link;
        }
        for (TypeTerm term = this; term.link != null; ) {
            TypeTerm next = term.link;
            term.link = root;
            term = next;
        }
        return root;
    }

    public boolean is(Kind wanted) {
        return find().kind == wanted;
    }

    public boolean isOpen() {
        return is(Kind.UNKNOWN) || is(Kind.NUMBER);
    }

    public boolean acceptsFloat() {
        return is(Kind.FLOAT) || is(Kind.NUMBER);
    }

    public TypeTerm part(int index) {
        return find().parts.get(index).find();
    }

    /** The type in a sentence: "a float", "an int list". */
    public String describe() {
        TypeTerm term = find();
        if (term.kind == Kind.TUPLE) {
            return term.parts.isEmpty() ? "()" : "a tuple of " + term.parts.size() + " (" + this + ")";
        }
        String text = term.kind == Kind.UNKNOWN ? "value" : toString();
        if (!term.parts.isEmpty() && term.kind != Kind.RECORD && term.part(0).is(Kind.UNKNOWN)) {
            text = term.kind.name().toLowerCase(Locale.ROOT);
        }
        return ("aeiou".indexOf(text.charAt(0)) >= 0 ? "an " : "a ") + text;
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        write(text, 0);
        return text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "..." : text.toString();
    }

    private void write(StringBuilder text, int depth) {
        TypeTerm term = find();
        if (depth > 6 || text.length() > LONGEST_TEXT) {
            text.append('_');
            return;
        }
        switch (term.kind) {
            case UNKNOWN -> text.append('_');
            case NUMBER, FLOAT, INT, BOOL -> text.append(term.kind.name().toLowerCase(Locale.ROOT));
            case ENUM, RECORD -> text.append(term.name);
            case SIZE -> text.append(term.size);
            case TUPLE -> term.writeTuple(text, depth);
            case ARRAY -> term.writeArray(text, depth);
            case LIST, DISTRIBUTION, SIGNAL -> {
                term.part(0).write(text, depth + 1);
                text.append(' ').append(term.kind.name().toLowerCase(Locale.ROOT));
            }
        }
    }

    private void writeTuple(StringBuilder text, int depth) {
        text.append(parts.isEmpty() ? "unit" : depth > 0 ? "(" : "");
        for (int i = 0; i < parts.size() && text.length() <= LONGEST_TEXT; i++) {
            parts.get(i).write(text.append(i == 0 ? "" : " * "), depth + 1);
        }
        text.append(depth > 0 && !parts.isEmpty() ? ")" : "");
    }

    private void writeArray(StringBuilder text, int depth) {
        StringBuilder sizes = new StringBuilder();
        TypeTerm item = this;
        while (item.kind == Kind.ARRAY && item.part(1).is(Kind.SIZE) && sizes.length() < LONGEST_TEXT) {
            sizes.append('[').append(item.part(1).size).append(']');
            item = item.part(0);
        }
        (sizes.isEmpty() ? part(0) : item).write(text, depth + 1);
        text.append(sizes.isEmpty() ? " array" : sizes);
    }
}
