package dev.hoist.syntax;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParserTest {
    private static SourceExpr parse(String source) {
        Declaration declaration = Parser.parse("let node f () = " + source, 200).get(0);
        if (declaration instanceof Declaration.Unreadable unreadable) {
            throw unreadable.error();
        }
        return ((Declaration.Let) declaration).body();
    }

    private static String group(String head, List<SourceExpr> parts) {
        return parts.stream().map(ParserTest::show).collect(joining(" ", "(" + head + " ", ")"));
    }

    /** The tree in prefix form. */
    private static String show(SourceExpr expr) {
        if (expr instanceof SourceExpr.Name name) {
            return name.text();
        } else if (expr instanceof SourceExpr.Numeral number) {
            return number.whole() ? Long.toString((long) number.value()) : Double.toString(number.value());
        } else if (expr instanceof SourceExpr.Chain chain) {
            return group(chain.operators().stream().map(SourceExpr.Name::text).collect(joining(",")), chain.operands());
        } else if (expr instanceof SourceExpr.Apply apply) {
            return group(show(apply.function()), apply.arguments());
        } else if (expr instanceof SourceExpr.Tuple tuple) {
            return group("tuple", tuple.items());
        } else if (expr instanceof SourceExpr.ArrayOf array) {
            return group("array", array.items());
        } else if (expr instanceof SourceExpr.Arrow arrow) {
            return group("->", List.of(arrow.first(), arrow.rest()));
        } else if (expr instanceof SourceExpr.FollowedBy fby) {
            return group("fby", List.of(fby.first(), fby.rest()));
        } else if (expr instanceof SourceExpr.Pre pre) {
            return group("pre", List.of(pre.source()));
        } else if (expr instanceof SourceExpr.Last last) {
            return group("last", List.of(last.variable()));
        } else if (expr instanceof SourceExpr.Field field) {
            return group(".", List.of(field.source(), field.field()));
        } else if (expr instanceof SourceExpr.If choice) {
            return group("if", List.of(choice.condition(), choice.then(), choice.otherwise()));
        } else if (expr instanceof SourceExpr.Present present) {
            return group(
                    "present",
                    List.of(present.conditions().get(0), present.branches().get(0), present.otherwise()));
        } else if (expr instanceof SourceExpr.Match match) {
            return group("match", match.branches());
        } else if (expr instanceof SourceExpr.Reset reset) {
            return group("reset", List.of(reset.body(), reset.condition()));
        } else if (expr instanceof SourceExpr.Fun fun) {
            return group("fun", List.of(fun.body()));
        }
        SourceExpr.Block block = (SourceExpr.Block) expr;
        return group("block" + block.groups().size(), List.of(block.body()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', quoteCharacter = '"', textBlock = """
            a + b * c - d                       # (+,- a (* b c) d)
            a /. b *. c                         # (/.,*. a b c)
            a ** b ** c *. d                    # (*. (** a (** b c)) d)
            -. a ** b                           # (** (~-. a) b)
            - f x + 1                           # (+ (~- (f x)) 1)
            a*-2                                # (* a -2)
            f -1                                # (- f 1)
            a || b && c = d + e                 # (|| a (&& b (= c (+ d e))))
            not f x & y or z                    # (or (& (not (f x)) y) z)
            a + 1 :: b :: c = d                 # (= (::,:: (+ a 1) b c) d)
            a -> b -> c || d                    # (-> a (-> b (|| c d)))
            a -> pre b + 1, c                   # (tuple (-> a (+ (pre b) 1)) c)
            0 fby t + 1                         # (+ (fby 0 t) 1)
            a fby b fby -1                      # (fby a (fby b -1))
            pre f x * last y                    # (* (pre (f x)) (last y))
            f last x r.a v.(i).(j)              # (f (last x) (. r a) (.() (.() v i) j))
            a *@ x +@ k $* u                    # (+@ (*@ a x) ($* k u))
            k $*~ a +@~ b                       # ($*~ k (+@~ a b))
            1 + if c then a else b + 2          # (+ 1 (if c a (+ b 2)))
            if c then a else b, v               # (tuple (if c a b) v)
            if c then a, b else d, e            # (if c (tuple a b) (tuple d e))
            present c -> 0 -> a else b + 1      # (present c (-> 0 a) (+ b 1))
            present s(x) -> x else y            # (present (s x) x y)
            match m with A -> present c -> a else b | B -> d end + 1 # (+ (match (present c a b) d) 1)
            reset a + 1 every c || d            # (reset (+ a 1) (|| c d))
            let a = 1 in let b = 2 in a, b      # (block2 (tuple a b))
            f x; g y; z                         # (block2 z)
            [| fun x -> x; let a = 1 in a; |]   # (array (fun x) (block1 a))
            1_000 + 2.5e-3 + 1e3 + 1. + x'      # (+,+,+,+ 1000 0.0025 1000.0 1.0 x')
            a (* b (* c *) d *) + Array.length e # (+ a (Array.length e))
            """)
    void operatorsGroupAsInZelus(String source, String tree) {
        assertThat(show(parse(source))).isEqualTo(tree);
    }

    @Test
    void aColumnCountsCodePoints() {
        assertThat(parse("\n\t(* \uD83D\uDE00 *) x").position()).isEqualTo(new Position(2, 10));
    }

    @Test
    void aDeclarationThatDoesNotParseLeavesItsNeighboursWhole() {
        List<Declaration> declarations = Parser.parse("""
                let a = 1
                let node main () =
                  let inner = "text" ^ 1 in
                  let other = 2 in other
                let b = 2;;
                type t = A of int
                let () = print_string "done"
                let proba m x = x
                """, 200);
        assertThat(declarations.stream().map(d -> d.name() + ":" + d.getClass().getSimpleName()))
                .containsExactly("a:Let", "main:Unreadable", "b:Let", "t:UnreadableType", "m:Let");
    }
}
