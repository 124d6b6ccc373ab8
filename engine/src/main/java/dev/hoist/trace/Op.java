package dev.hoist.trace;

/**
 * What a tape can record. Each is total: it gives NaN or an infinity rather than throwing, so a kernel may run it early.
 */
public enum Op {
    // Sources. Their first operand is an index, not a tape entry.
    CONSTANT(0),
    ROW(0),
    INPUT(0),
    PARAMETER(0),

    ADD(2),
    SUBTRACT(2),
    MULTIPLY(2),
    DIVIDE(2),
    REMAINDER(2),
    NEGATE(1),

    // A kernel calls the method of Functions with the same name.
    LESS(2),
    LESS_OR_EQUAL(2),
    EQUAL(2),
    SELECT(3),
    DIVIDE_OR(3),
    TIMES_LOG(2),
    CANCEL(2),
    ABS(1),
    MIN(2),
    MAX(2),
    FLOOR(1),
    TRUNCATE(1),
    SQRT(1),
    EXP(1),
    EXPM1(1),
    LOG(1),
    LOG1P(1),
    POWER(2),
    SIN(1),
    COS(1),
    TAN(1),
    TANH(1),
    ATAN(1),
    ATAN2(2),
    LOG_GAMMA(1),
    LOG_BETA(2),

    // A kernel calls the method of Probabilities with the same name.
    PROBABILITY_PRODUCT(2),
    PROBABILITY_SUM(2),
    PROBABILITY_SHARE(3),
    PROBABILITY_SCALED(2),
    PROBABILITY_LOG(1),
    PROBABILITY_PLAIN(1),

    // A kernel calls the method of KeyedRandom with the same name. The first operand numbers the step's draws.
    DRAW_UNIFORM(1),
    DRAW_NORMAL(1),
    DRAW_LOG_GAMMA(2),
    DRAW_POISSON(2),
    DRAW_BINOMIAL(3),

    // A kernel calls the method of RoutineRunner with the same name. Each one's first operand is the one before it.
    PUT(2),
    CALL(2),
    TAKE(2),

    /** A decision on its operand; the second operand is 1 if that was true. */
    GUARD(1);

    private final int arity;

    Op(int arity) {
        this.arity = arity;
    }

    /** How many operands are tape entries. */
    public int arity() {
        return arity;
    }

    public boolean isOnProbabilities() {
        return compareTo(PROBABILITY_PRODUCT) >= 0 && compareTo(PROBABILITY_PLAIN) <= 0;
    }

    public boolean isDraw() {
        return compareTo(DRAW_UNIFORM) >= 0 && compareTo(DRAW_BINOMIAL) <= 0;
    }

    /** Whether it is part of a call of a {@link Routine}. Such operations are never shared or moved. */
    public boolean isRoutine() {
        return this == PUT || this == CALL || this == TAKE;
    }

    public boolean isComparison() {
        return this == LESS || this == LESS_OR_EQUAL || this == EQUAL;
    }

    double apply(double a, double b, double c) {
        return switch (this) {
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case REMAINDER -> a % b;
            case NEGATE -> -a;
            case LESS -> Functions.less(a, b);
            case LESS_OR_EQUAL -> Functions.lessOrEqual(a, b);
            case EQUAL -> Functions.equal(a, b);
            case SELECT -> Functions.select(a, b, c);
            case DIVIDE_OR -> Functions.divideOr(a, b, c);
            case TIMES_LOG -> Functions.timesLog(a, b);
            case CANCEL -> Functions.cancel(a, b);
            case ABS -> Functions.abs(a);
            case MIN -> Functions.min(a, b);
            case MAX -> Functions.max(a, b);
            case FLOOR -> Functions.floor(a);
            case TRUNCATE -> Functions.truncate(a);
            case SQRT -> Functions.sqrt(a);
            case EXP -> Functions.exp(a);
            case EXPM1 -> Functions.expm1(a);
            case LOG -> Functions.log(a);
            case LOG1P -> Functions.log1p(a);
            case POWER -> Functions.power(a, b);
            case SIN -> Functions.sin(a);
            case COS -> Functions.cos(a);
            case TAN -> Functions.tan(a);
            case TANH -> Functions.tanh(a);
            case ATAN -> Functions.atan(a);
            case ATAN2 -> Functions.atan2(a, b);
            case LOG_GAMMA -> Functions.logGamma(a);
            case LOG_BETA -> Functions.logBeta(a, b);
            case PROBABILITY_PRODUCT -> Probabilities.probabilityProduct(a, b);
            case PROBABILITY_SUM -> Probabilities.probabilitySum(a, b);
            case PROBABILITY_SHARE -> Probabilities.probabilityShare(a, b, c);
            case PROBABILITY_SCALED -> Probabilities.probabilityScaled(a, b);
            case PROBABILITY_LOG -> Probabilities.probabilityLog(a);
            case PROBABILITY_PLAIN -> Probabilities.probabilityPlain(a);

            default -> throw new IllegalArgumentException(this + " is not a function of its operands");
        };
    }
}
