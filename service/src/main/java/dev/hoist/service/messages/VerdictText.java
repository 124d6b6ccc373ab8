package dev.hoist.service.messages;

import dev.hoist.Assessment;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A verdict on a model as a few lines of text. */
public final class VerdictText {
    private static final int MOST_FINDINGS = 8;

    private VerdictText() {}

    public static List<String> lines(Assessment verdict) {
        List<String> lines = new ArrayList<>();
        lines.add(String.format(
                Locale.ROOT,
                "%s, %s, log likelihood %.3f",
                count(verdict.steps(), "step"),
                count(verdict.gaps(), "gap"),
                verdict.logLikelihood()));
        if (verdict.readings() > 0) {
            lines.add(String.format(
                    Locale.ROOT,
                    "%,d of %s (%.0f%%) fell in the 90%% band",
                    verdict.inBand(),
                    count(verdict.readings(), "reading"),
                    100 * verdict.coverage()));
        }
        List<Assessment.Finding> findings = verdict.findings();
        lines.add(verdict.summary() + (findings.isEmpty() ? "" : ":"));
        findings.stream()
                .limit(MOST_FINDINGS)
                .forEach(finding -> lines.add("  " + finding.name() + ": " + finding.message()));
        if (findings.size() > MOST_FINDINGS) {
            lines.add("  and " + count(findings.size() - MOST_FINDINGS, "more finding"));
        }
        return lines;
    }

    private static String count(long count, String thing) {
        return String.format(Locale.ROOT, "%,d %s%s", count, thing, count == 1 ? "" : "s");
    }
}
