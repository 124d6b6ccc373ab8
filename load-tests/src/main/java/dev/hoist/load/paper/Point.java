package dev.hoist.load.paper;

/** The runs of one method with one number of particles. A run that no particle survived has an infinite loss. */
public record Point(int particles, boolean exact, Spread loss, Spread millis) {
    /** The paper's rule: 90% of the runs come within 0.5 of the target in log10. */
    boolean reaches(double target) {
        return Math.log10(loss.p90()) - Math.log10(target) < 0.5;
    }
}
