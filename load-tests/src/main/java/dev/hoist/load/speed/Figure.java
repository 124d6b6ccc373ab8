package dev.hoist.load.speed;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.hoist.load.report.TextTable;
import org.jspecify.annotations.Nullable;

/**
 * One line of the table. The value is what is compared with the target: a ratio if there is a baseline, and otherwise
 * Hoist's own measure. Hoist's and the baseline's measures are in {@code unit}.
 */
@JsonIgnoreProperties(value = "holds", allowGetters = true)
public record Figure(
        String what,
        String against,
        double hoist,
        @Nullable Double baseline,
        String unit,
        double value,
        Target target,
        String note) {

    static Figure absolute(String what, double measured, String unit, Target target, String note) {
        return new Figure(what, "", measured, null, unit, measured, target, note);
    }

    /** Hoist's measure over the baseline's. */
    static Figure ratio(String what, String against, Comparison measured, String unit, Target target) {
        String spread = measured.low() < measured.high()
                ? "quartiles " + TextTable.number(measured.low()) + " to " + TextTable.number(measured.high())
                : "";
        return new Figure(what, against, measured.first(), measured.second(), unit, measured.ratio(), target, spread);
    }

    /** The baseline's time over Hoist's. */
    static Figure speedUp(String what, String against, Comparison times, String unit, Target target) {
        Comparison inverse =
                new Comparison(times.first(), times.second(), 1 / times.ratio(), 1 / times.high(), 1 / times.low());
        return ratio(what + ", times faster", against, inverse, unit, target);
    }

    Figure noting(String more) {
        return new Figure(
                what, against, hoist, baseline, unit, value, target, note.isEmpty() ? more : note + "; " + more);
    }

    @JsonProperty
    boolean holds() {
        return target.heldBy(value);
    }
}
