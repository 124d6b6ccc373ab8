package dev.hoist.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.syntax.SourceError;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Whatever is done to a valid source, the result is a sound program or a readable error. */
class MutationTest {
    private static final int MUTANTS = Integer.getInteger("mutants", 20_000);
    private static final Pattern WORD = Pattern.compile("[\\w'.]+\\s*|[-+*/<>=@~$|\\[\\]]+\\s*|(?s:.)\\s*");
    private static final List<String> EXTRAS = List.of(
            "pre ",
            "last ",
            "-> ",
            "fby ",
            "() ",
            "[] ",
            "fun x -> ",
            "value ",
            "fst ",
            "dirac ",
            "_ ",
            "rec ",
            ": ",
            "\"",
            "(*",
            "\u0000",
            "\u001b",
            "\uD800",
            "\uD83D\uDE00",
            "1e999 ",
            "0 ",
            "-1 ",
            "\n",
            "let ",
            "type ");

    private static List<String> words(String source) {
        return WORD.matcher(source).results().map(MatchResult::group).toList();
    }

    @Test
    void aMutantGivesAProgramOrASourceError() {
        Random random = new Random(1);
        List<List<String>> models =
                Sources.models().stream().map(MutationTest::words).toList();
        int compiled = 0;
        for (int i = 0; i < MUTANTS; i++) {
            List<String> words = new ArrayList<>(models.get(random.nextInt(models.size())));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                mutate(words, models.get(random.nextInt(models.size())), random);
            }
            compiled += compiles(String.join("", words)) ? 1 : 0;
        }
        assertThat(compiled).isBetween(MUTANTS / 50, MUTANTS / 2);
    }

    private static void mutate(List<String> words, List<String> donor, Random random) {
        int at = random.nextInt(words.size());
        int from = random.nextInt(donor.size());
        switch (random.nextInt(6)) {
            case 0 -> words.remove(at);
            case 1 -> words.add(at, EXTRAS.get(random.nextInt(EXTRAS.size())));
            case 2 -> Collections.swap(words, at, random.nextInt(words.size()));
            case 3 -> words.addAll(at, donor.subList(from, Math.min(donor.size(), from + random.nextInt(8))));
            default -> {
                // One name for another mostly still parses, and so reaches the later passes.
                List<Integer> names = new ArrayList<>();
                for (int i = 0; i < words.size(); i++) {
                    if (Character.isLetterOrDigit(words.get(i).charAt(0))) {
                        names.add(i);
                    }
                }
                String name = words.get(names.get(random.nextInt(names.size())));
                words.set(names.get(random.nextInt(names.size())), name + " ");
            }
        }
    }

    private static boolean compiles(String source) {
        try {
            Sources.compile(source);
            return true;
        } catch (SourceError error) {
            assertThat(error.getMessage()).as(source).matches("[ -~]{20,600}");
            String[] lines = source.split("\n", -1);
            assertThat(error.position().line()).as(source).isBetween(1, lines.length);
            assertThat(error.position().column())
                    .as(source)
                    .isBetween(1, lines[error.position().line() - 1].length() + 1);
            return false;
        } catch (RuntimeException | AssertionError other) {
            throw new AssertionError(source, other);
        }
    }
}
