package dev.hoist.fitting.constants;

import dev.hoist.fitting.constants.Use.Ground;
import dev.hoist.fitting.constants.Use.Role;
import java.util.List;

/**
 * What all the uses of one number come to: the values that it may take, and its chief role.
 *
 * @param input as in {@link Use}
 */
record ValueRange(Role role, double low, double high, int input) {
    /** A role that comes earlier says more about the number's size. */
    private static final List<Role> TELLING = List.of(
            Role.PROBABILITY,
            Role.ECHO,
            Role.DYNAMICS,
            Role.LOCATION,
            Role.WEIGHT,
            Role.VARIANCE,
            Role.DEVIATION,
            Role.RATE);

    static ValueRange of(List<Use> uses, double start) {
        // What is squared in one place and not in another, such as a moving average's coefficient, is no deviation.
        boolean signed = uses.stream().anyMatch(use -> use.role().isSigned())
                || (uses.stream().anyMatch(use -> use.role() == Role.DEVIATION)
                        && !uses.stream().allMatch(ValueRange::suitsADeviation));
        boolean oneSided = uses.stream().anyMatch(use -> use.low() == 0);
        double low = -Use.INFINITY;
        double high = Use.INFINITY;
        Use chief = uses.get(0);
        for (Use use : uses) {
            // Each factor of a covariance is offered the range of a correlation, but only one is not a deviation.
            if (use.role() == Role.CROSS_TERM ? !oneSided : binds(use, signed, start)) {
                low = Math.max(low, use.low());
                high = Math.min(high, use.high());
            }
            chief = rank(use) < rank(chief) ? use : chief;
        }
        return low < high
                ? new ValueRange(chief.role(), low, high, chief.input())
                : new ValueRange(Role.OTHER, -Use.INFINITY, Use.INFINITY, -1);
    }

    private static boolean suitsADeviation(Use use) {
        return use.role() == Role.DEVIATION || (use.role() == Role.CROSS_TERM && !use.isFree());
    }

    /** A range that rests on a convention gives way to a signed use, and to a start on the other side of 0. */
    private static boolean binds(Use use, boolean signed, double start) {
        boolean onlyASign = (use.low() == 0 && use.high() == Use.INFINITY) || (use.high() == 0 && use.low() < 0);
        return use.ground() == Ground.NECESSARY
                || (use.ground() == Ground.PRODUCT && !onlyASign)
                || (!signed && (start >= 0 ? use.high() > 0 : use.low() < 0));
    }

    private static int rank(Use use) {
        int place = TELLING.indexOf(use.role());
        return 2 * (place < 0 ? TELLING.size() : place) + (use.input() < 0 ? 1 : 0);
    }
}
