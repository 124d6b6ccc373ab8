package dev.hoist.checking;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Puts each fault of a reading's residuals into words: what was seen, and what to change. */
final class Advice {
    private final ResidualSums sums;

    Advice(ResidualSums sums) {
        this.sums = sums;
    }

    String badStart(Residual first) {
        return "the first reading lies far outside the prior"
                + (Double.isFinite(first.error())
                        ? ", " + number(Math.abs(first.error())) + (first.error() > 0 ? " above" : " below")
                                + " its mean"
                        : "")
                + ". Start the state nearer to the readings, or give it a larger variance at the first step.";
    }

    String tooLarge() {
        String seen = "the residuals are too large, so the band is too narrow: " + comparison() + ". ";
        if (sums.mostly(Residual.Kind.DISCRETE)) {
            return seen
                    + "Let the rate or probability drift faster, or use a wider distribution, such as negative_binomial for poisson.";
        }
        return seen
                + (sums.mostly(Residual.Kind.GAUSSIAN)
                        ? "Fit the variances, or multiply them by about " + number(sums.size() * sums.size()) + "."
                        : "Fit the variances, or raise them.");
    }

    String tooSmall() {
        String seen = "the residuals are too small, so the band is too wide: " + comparison() + ". ";
        if (sums.mostly(Residual.Kind.DISCRETE)) {
            return seen
                    + "Let the rate or probability drift less, or use a narrower distribution, such as binomial for poisson.";
        }
        double factor = 1 / (sums.size() * sums.size());
        return seen
                + (sums.mostly(Residual.Kind.GAUSSIAN) && factor < 1e20
                        ? "Fit the variances, or divide them by about " + number(factor) + "."
                        : "Fit the variances, or lower them.");
    }

    /** In the reading's own units, unless a few steps with large variances would make those tell another story. */
    private String comparison() {
        double ratio = sums.typicalError() / sums.expectedError() / sums.size();
        if (sums.typicalError() == 0) {
            return "every reading is just as predicted";
        }
        return ratio > 0.9 && ratio < 1.1
                ? "predictions miss by about " + number(sums.typicalError()) + " where the model expects "
                        + number(sums.expectedError())
                : "they are " + number(sums.size()) + " times the size that the model expects";
    }

    String outliers(Residual worst) {
        return (sums.far() == 1
                        ? "the reading at step " + worst.step() + " lies far outside the band"
                        : String.format(Locale.ROOT, "%,d", sums.far())
                                + " readings lie far outside the band, the furthest at step " + worst.step())
                + ". For faulty readings, leave them out or observe with heavier tails, such as "
                + (sums.mostly(Residual.Kind.DISCRETE) ? "negative_binomial" : "student_t")
                + ". For real jumps, let the state jump.";
    }

    String biased(boolean high) {
        boolean inUnits = Double.isFinite(sums.meanError()) && sums.meanError() > 0 == high;
        return "the residuals are biased: readings lie " + (high ? "above" : "below") + " their predictions"
                + (inUnits ? ", by " + number(Math.abs(sums.meanError())) + " on average" : "")
                + (sums.mostly(Residual.Kind.DISCRETE)
                        ? ". " + (high ? "Raise" : "Lower") + " the rate or probability, or let it drift."
                        : ". Add a trend or an offset, or let the state drift faster.");
    }

    String runs(double correlation) {
        return "the residuals are correlated (" + twoPlaces(correlation)
                + " from one to the next), so the estimate lags behind the readings. Raise the state's drift"
                + " against the reading's noise; if those are fitted, add a trend or an autoregression.";
    }

    String alternation(double correlation) {
        return "the residuals are correlated (" + twoPlaces(correlation)
                + " from one to the next), so the estimate chases noise. Lower the state's drift against the"
                + " reading's noise; if those are fitted, add an autoregression.";
    }

    String cycle(int steps, double correlation) {
        return "the residuals are correlated in a cycle of about " + steps + " steps (" + twoPlaces(correlation)
                + "). Add a season of that length.";
    }

    String echo(int lag, double correlation) {
        return "the residuals are correlated with those " + lag + " readings earlier (" + twoPlaces(correlation)
                + "). Add a season, or an autoregression that reaches back so far.";
    }

    private static String twoPlaces(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    /** Two significant digits, as befits an estimate. */
    private static String number(double value) {
        if (value != 0 && !(value >= 1e-4 && value < 1e9)) {
            return String.format(Locale.ROOT, "%.1e", value);
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(2)).stripTrailingZeros();
        return value < 1000 ? rounded.toPlainString() : String.format(Locale.ROOT, "%,d", rounded.longValue());
    }
}
