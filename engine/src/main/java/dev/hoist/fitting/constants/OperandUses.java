package dev.hoist.fitting.constants;

import static dev.hoist.fitting.constants.Use.INFINITY;

import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Primitive;
import dev.hoist.fitting.constants.Use.Ground;
import dev.hoist.fitting.constants.Use.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** Works out the uses of an arithmetic operation's operands from that of its result. */
final class OperandUses {
    /** How far a pattern is looked for behind a register. */
    private static final int MOST_DEPTH = 8;

    private final Dataflow flow;
    private final BiConsumer<Integer, Use> found;

    OperandUses(Dataflow flow, BiConsumer<Integer, Use> found) {
        this.flow = flow;
        this.found = found;
    }

    /** The use of the items of a vector or a matrix that is built by a loop. */
    static Use ofItems(Use whole) {
        return switch (whole.role()) {
            case SIMPLEX -> whole.as(Role.PROBABILITY, 0, 1);
            case COVARIANCE, PATTERN -> whole.as(Role.VARIANCE, 0, INFINITY).assuming(Ground.SUM);
            default -> whole;
        };
    }

    void follow(Operation.Apply apply, Use use) {
        int a = apply.operands().get(0);
        int b = apply.operands().get(apply.operands().size() - 1);
        if (use.role() == Role.COVARIANCE || use.role() == Role.PATTERN) {
            if (!covariance(apply.primitive(), a, b, use)) {
                arithmetic(apply, a, b, ofItems(use));
            }
        } else {
            arithmetic(apply, a, b, ofItems(use));
        }
    }

    /** False if the operation is not on matrices, so that a float stands for one of size 1. */
    private boolean covariance(Primitive primitive, int a, int b, Use use) {
        Use variance = use.withRole(Role.VARIANCE).within(0, INFINITY);
        switch (primitive) {
            case DIAGONAL -> found.accept(a, variance);
            case ARRAY_SCALE -> {
                found.accept(a, variance.assuming(Ground.PRODUCT));
                found.accept(b, flow.isAdjustable(a) && !flow.isVarying(a) ? use.withRole(Role.PATTERN) : use);
            }
            case ARRAY_ADD, TRANSPOSE -> both(a, b, use.assuming(Ground.SUM));
            case MATRIX_PRODUCT -> {
                // G Q G', bracketed either way.
                List<Integer> left = flow.operandsOf(Primitive.MATRIX_PRODUCT, a);
                List<Integer> right = flow.operandsOf(Primitive.MATRIX_PRODUCT, b);
                if (left.isEmpty() == right.isEmpty()) {
                    both(a, b, use.opaque());
                } else {
                    found.accept(left.isEmpty() ? right.get(0) : left.get(1), use);
                    both(left.isEmpty() ? a : left.get(0), left.isEmpty() ? right.get(1) : b, use.as(Role.DYNAMICS));
                }
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private void arithmetic(Operation.Apply apply, int a, int b, Use use) {
        switch (apply.primitive()) {
            case ADD, ARRAY_ADD -> sum(a, b, use);
            case SUBTRACT, ARRAY_SUBTRACT -> difference(a, b, use);
            case MULTIPLY, ARRAY_SCALE, MATRIX_PRODUCT -> product(a, b, use);
            case DIVIDE -> quotient(a, b, use);
            case POWER -> power(a, b, use);
            case NEGATE -> found.accept(a, use.within(-use.low(), -use.high()));
            case TRANSPOSE, DIAGONAL -> found.accept(a, use);
            case SQRT -> {
                boolean spread = use.role() == Role.DEVIATION || use.role() == Role.DYNAMICS;
                found.accept(a, use.as(spread ? Role.VARIANCE : Role.RATE, 0, INFINITY));
            }
            case LOG -> found.accept(a, use.opaque().as(Role.RATE, 0, INFINITY));
            case EXP ->
                found.accept(
                        a,
                        use.high() > 0
                                ? use.opaque()
                                        .within(-INFINITY, Math.log(use.high()))
                                        .assuming(use.ground())
                                : use.opaque());
            default -> apply.operands().forEach(operand -> found.accept(operand, use.opaque()));
        }
    }

    private void both(int a, int b, Use use) {
        found.accept(a, use);
        found.accept(b, use);
    }

    private void sum(int a, int b, Use use) {
        // In 1 + x the x is a coefficient, whereas in x + 1e-9 it is a variance with a floor.
        if (flow.literal(a) == 1 || flow.literal(b) == 1) {
            both(a, b, use.within(use.low() - 1, use.high() - 1));
        } else {
            both(a, b, isPositive(use) ? use.within(0, use.high()).assuming(Ground.SUM) : free(use));
        }
    }

    private void difference(int a, int b, Use use) {
        double first = flow.literal(a);
        double second = flow.literal(b);
        if (use.role() == Role.PROBABILITY && first == 1 && use.low() >= 0 && use.high() >= 1) {
            found.accept(b, use.as(Role.PROBABILITY, 0, 1).assuming(Ground.PRODUCT));
        } else if (!Double.isNaN(first)) {
            found.accept(b, use.within(first - use.low(), first - use.high()));
        } else if (!Double.isNaN(second)) {
            found.accept(a, use.within(use.low() + second, use.high() + second));
        } else {
            Use term = isPositive(use) ? use.within(0, INFINITY).assuming(Ground.SUM) : free(use);
            found.accept(a, term);
            found.accept(b, use.role() == Role.PROBABILITY ? term : free(use));
        }
    }

    private void product(int a, int b, Use use) {
        if (flow.original(a) == flow.original(b)) {
            square(a, use);
        } else if (use.role() == Role.CROSS_TERM) {
            crossTerm(a, b, use);
        } else {
            factor(a, b, use);
            factor(b, a, use);
        }
    }

    private void factor(int own, int other, Use use) {
        double literal = flow.literal(other);
        if (Double.isFinite(literal) && literal != 0) {
            found.accept(own, use.within(use.low() / literal, use.high() / literal));
        } else if (use.role().isSigned()) {
            found.accept(own, use.as(flow.isVarying(own) ? Role.LOCATION : coefficientOf(other)));
        } else if (isPositive(use)
                && use.ground() == Ground.SUM
                && use.role() != Role.VARIANCE
                && flow.isVarying(other)) {
            // The slope of a rate or a probability may be negative.
            found.accept(own, use.as(Role.WEIGHT));
        } else {
            found.accept(own, signOf(own, use));
        }
    }

    /** The factors of a positive number are taken to be positive. Those of a negative one, if one of them is negated. */
    private Use signOf(int factor, Use use) {
        if (isPositive(use)) {
            return use.within(0, INFINITY).assuming(Ground.PRODUCT);
        }
        boolean negated = !flow.operandsOf(Primitive.NEGATE, factor).isEmpty();
        return use.high() <= 0 && negated ? use.within(-INFINITY, 0).assuming(Ground.PRODUCT) : free(use);
    }

    private Role coefficientOf(int multiplied) {
        if (!flow.isRandom(multiplied)) {
            return Role.WEIGHT;
        } else if (isNoise(multiplied, true)) {
            return Role.DEVIATION;
        }
        return !isNoise(multiplied, false) && isPastNoise(multiplied, 0) ? Role.ECHO : Role.DYNAMICS;
    }

    /** Whether it is a Gaussian with a mean of 0 and, if {@code standard}, a variance of 1. */
    private boolean isNoise(int register, boolean standard) {
        return flow.operation(flow.original(register)) instanceof Operation.Sample sample
                && flow.operation(flow.original(sample.distribution())) instanceof Operation.Distribution law
                && law.name().equals("gaussian")
                && flow.literal(law.parameters().get(0)) == 0
                && (!standard || flow.literal(law.parameters().get(1)) == 1);
    }

    private boolean isPastNoise(int register, int depth) {
        int original = flow.original(register);
        Operation operation = flow.operation(original);
        if (depth > 2 * MOST_DEPTH || isNoise(original, false)) {
            return depth <= 2 * MOST_DEPTH;
        } else if (operation instanceof Operation.Merge merge && flow.marksFirstStep(merge)) {
            return isPastNoise(merge.branches().get(0), depth + 1);
        }
        return (operation instanceof Operation.Read || operation instanceof Operation.Write)
                && isPastNoise(flow.sources(original).get(0), depth + 1);
    }

    /** Beside two deviations, or a root of variances, what is left of a covariance is a correlation. */
    private void crossTerm(int a, int b, Use use) {
        List<Integer> factors = new ArrayList<>();
        collectFactors(a, factors, 0);
        collectFactors(b, factors, 0);
        boolean root = factors.stream()
                .anyMatch(factor -> !flow.operandsOf(Primitive.SQRT, factor).isEmpty());
        boolean correlation =
                (root || (factors.size() == 3 && Set.copyOf(factors).size() == 3))
                        && factors.stream().allMatch(factor -> flow.isAdjustable(factor) && !flow.isVarying(factor));
        for (int factor : factors) {
            if (Collections.frequency(factors, factor) == 2) {
                square(factor, use.as(Role.VARIANCE));
            } else {
                found.accept(factor, correlation ? use.within(-1, 1) : use);
            }
        }
    }

    private void collectFactors(int register, List<Integer> factors, int depth) {
        List<Integer> operands = flow.operandsOf(Primitive.MULTIPLY, register);
        if (operands.isEmpty() || depth == MOST_DEPTH) {
            factors.add(flow.original(register));
        } else {
            operands.forEach(operand -> collectFactors(operand, factors, depth + 1));
        }
    }

    private void quotient(int a, int b, Use use) {
        double divisor = flow.literal(b);
        if (Double.isFinite(divisor) && divisor != 0) {
            found.accept(a, use.within(use.low() / divisor, use.high() / divisor));
            return;
        }
        factor(a, b, use);
        // A divisor cannot pass through 0.
        Use positive = use.opaque().as(Role.RATE, 0, INFINITY);
        boolean plain = flow.operation(flow.original(b)) instanceof Operation.Parameter;
        found.accept(
                b, isPositive(use) || plain ? positive.assuming(Ground.PRODUCT).assuming(use.ground()) : use.opaque());
    }

    private void power(int base, int exponent, Use use) {
        double literal = flow.literal(exponent);
        if (literal == 2) {
            square(base, use);
        } else if (literal == Math.rint(literal)) {
            found.accept(base, use.opaque());
        } else {
            found.accept(base, use.opaque().as(Role.RATE, 0, INFINITY).assuming(Ground.PRODUCT));
            found.accept(exponent, use.opaque());
        }
    }

    private void square(int root, Use use) {
        if (use.high() > 0 && use.high() < INFINITY) {
            found.accept(root, use.withRole(Role.OTHER).within(-Math.sqrt(use.high()), Math.sqrt(use.high())));
        } else if (use.role() == Role.VARIANCE
                && flow.operandsOf(Primitive.ADD, root).isEmpty()) {
            found.accept(root, use.as(Role.DEVIATION, 0, INFINITY).assuming(Ground.SUM));
        } else {
            found.accept(root, use.opaque());
        }
    }

    private static boolean isPositive(Use use) {
        return use.low() >= 0;
    }

    private static Use free(Use use) {
        return use.as(use.role());
    }
}
