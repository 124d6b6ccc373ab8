package dev.hoist.service.cli;

import dev.hoist.Fit;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** A fit as a table and a few sentences. */
final class FitText {
    private static final int DIGITS = 5;
    private static final int ERROR_DIGITS = 3;

    private FitText() {}

    static List<String> lines(Fit fit) {
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("constant", "value", "standard error", "start"));
        for (Fit.Estimate estimate : fit.estimates()) {
            table.add(List.of(
                    estimate.name(),
                    number(estimate.value(), digits(estimate)),
                    number(estimate.standardError(), ERROR_DIGITS),
                    number(estimate.initial(), digits(estimate))));
        }
        List<String> lines = new ArrayList<>(aligned(table));
        lines.add("");
        lines.add("log likelihood " + fixed(fit.logLikelihood())
                + (Double.isFinite(fit.initialLogLikelihood())
                        ? ", from " + fixed(fit.initialLogLikelihood()) + " at the start"
                        : "; the filter fails at the start"));
        lines.add("AIC " + fixed(fit.aic()) + ", BIC " + fixed(fit.bic()));
        lines.add((fit.converged() ? "The search converged" : "The search did not converge") + ", on "
                + switch (fit.likelihood()) {
                    case EXACT -> "the exact likelihood.";
                    case MOMENTS -> "a likelihood approximated by moments.";
                    case PARTICLES -> "a likelihood estimated by particles with fixed random numbers.";
                });
        cautions(fit).forEach(caution -> lines.add("Note: " + caution));
        return lines;
    }

    static List<String> cautions(Fit fit) {
        return fit.notes().stream().map(Fit.Note::message).toList();
    }

    /** A value that is known very well is shown down to its error. */
    private static int digits(Fit.Estimate estimate) {
        double known = Math.log10(Math.abs(estimate.value()) / estimate.standardError()) + 2;
        return known > DIGITS ? (int) Math.min(15, Math.ceil(known)) : DIGITS;
    }

    private static List<String> aligned(List<List<String>> table) {
        Integer[] widths = IntStream.range(0, table.get(0).size())
                .mapToObj(column -> table.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray(Integer[]::new);
        String format = String.format(Locale.ROOT, "%%-%ds  %%%ds  %%%ds  %%%ds", (Object[]) widths);
        return table.stream()
                .map(row -> String.format(Locale.ROOT, format, row.toArray()))
                .toList();
    }

    private static String fixed(double value) {
        return String.format(Locale.ROOT, Math.abs(value) < 1e12 ? "%.3f" : "%.3e", value);
    }

    private static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return "none";
        }
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        return value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e10)
                ? rounded.toPlainString()
                : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", value);
    }
}
