package dev.hoist.service.files;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a column of times into the time since the row before: in seconds, or for numbers in their own unit. */
final class TimeSteps {
    private static final Pattern DATE_TIME = Pattern.compile(
            "(?:(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?))?[T ]?(?:(\\d\\d?)(:\\d\\d(?::\\d\\d(?:[.,]\\d{1,9})?)?)"
                    + " ?(Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?)?");

    private final NumberReader numbers;
    private final Consumer<String> notices;
    private @Nullable BigDecimal previous;
    private String previousKind = "";

    /** The subtraction is done in decimal: at 1.7e9 seconds a double has lost the nanoseconds. */
    private record Time(BigDecimal value, String kind) {}

    TimeSteps(NumberReader numbers, Consumer<String> notices) {
        this.numbers = numbers;
        this.notices = notices;
    }

    /** The first row's step is 0. */
    double next(String cell) {
        String text = CellReader.trim(cell);
        Time time = NumberReader.isNumber(text) ? number(text) : clock(text);
        if (previous != null && !time.kind().equals(previousKind)) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    Refusal.quote(text) + " is " + time.kind() + ", but the row before has " + previousKind);
        }
        BigDecimal step =
                previous == null ? BigDecimal.ZERO : time.value().subtract(previous, java.math.MathContext.DECIMAL128);
        if (step.signum() < 0) {
            throw new Refusal(
                    Code.BAD_INPUT, Refusal.quote(text) + " is earlier than the row before; sort the rows by time");
        }
        previous = time.value();
        previousKind = time.kind();
        return step.doubleValue();
    }

    private Time number(String text) {
        if (previous == null) {
            // A spreadsheet may have saved dates as numbers of days.
            notices.accept("the times are plain numbers, so dt is in their unit, which need not be seconds");
        }
        double rounded = numbers.read(text).doubleValue();
        return new Time(rounded == 0 ? BigDecimal.ZERO : new BigDecimal(numbers.plain(text)), "a number");
    }

    private static Time clock(String text) {
        Matcher parts = DATE_TIME.matcher(text);
        if (!parts.matches() || (parts.group(1) == null && parts.group(4) == null)) {
            throw new Refusal(
                    Code.BAD_INPUT,
                    Refusal.quote(text) + " is not a time that can be read in one way only;"
                            + " write a number, or the year first, as in 2026-03-01 10:00:00");
        }
        boolean dated = parts.group(1) != null;
        String zone = parts.group(6);
        try {
            LocalDate date = dated
                    ? LocalDate.of(
                            Integer.parseInt(parts.group(1)),
                            Integer.parseInt(parts.group(2)),
                            Integer.parseInt(parts.group(3)))
                    : LocalDate.EPOCH;
            String hour = parts.group(4);
            LocalTime time = hour == null
                    ? LocalTime.MIDNIGHT
                    : LocalTime.parse((hour.length() == 1 ? "0" : "")
                            + hour
                            + parts.group(5).replace(',', '.'));
            long midnight = date.toEpochSecond(
                    LocalTime.MIDNIGHT, zone == null || zone.equals("UTC") ? ZoneOffset.UTC : ZoneOffset.of(zone));
            return new Time(
                    BigDecimal.valueOf(midnight).add(BigDecimal.valueOf(time.toNanoOfDay(), 9)),
                    (dated ? "a date" : "a time of day") + (zone == null ? " without a zone" : " with a zone"));
        } catch (DateTimeException e) {
            throw new Refusal(Code.BAD_INPUT, Refusal.quote(text) + " is not a date or time that exists");
        }
    }
}
