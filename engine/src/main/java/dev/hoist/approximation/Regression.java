package dev.hoist.approximation;

import dev.hoist.trace.FormulaEvaluator;
import java.util.Arrays;

/**
 * Fits an affine function to a formula of a Gaussian vector, by least squares under that Gaussian. It needs no
 * derivative. The points are five of Gauss and Hermite's on each standardised axis, and four in each plane.
 */
final class Regression {
    private static final double NEAR = 1.355626179974266;
    private static final double FAR = 2.8569700138728056;
    private static final double NEAR_WEIGHT = 0.22207592200561266;
    private static final double FAR_WEIGHT = 0.011257411327720691;
    private static final double[] ON_AXIS = {NEAR, -NEAR, FAR, -FAR};
    private static final double ROOT_THREE = Math.sqrt(3);
    private static final int MOST_HALVINGS = 8;

    /** The formula's mean. */
    double mean;
    /** The variance of the affine function. */
    double explained;
    /** The variance that it leaves, Ω. */
    double residual;
    /** The affine function's slope along each variable. */
    final double[] slopes;
    /** Whether the formula has no value at some of the points, so that the fit was made nearer to the centre. */
    boolean partial;

    private final int size;
    private final FormulaEvaluator formula;
    private final double[] values;
    private final double[] axes;
    private final double[] standardSlopes;
    private final double[] curvature;
    /** For each axis, the part of the residual that the curvature does not account for. */
    private final double[] roughness;

    private final double[] product;
    private int brokenAxis;
    private int pending;
    private int evaluated;

    Regression(FormulaEvaluator formula, int size) {
        this.size = size;
        this.formula = formula;
        values = new double[1 + 2 * size * (size + 1)];
        axes = new double[size * size];
        slopes = new double[size];
        standardSlopes = new double[size];
        curvature = new double[size * size];
        roughness = new double[size];
        product = new double[size];
    }

    /** False if the formula has no value at the Gaussian's mean, or right beside it. */
    boolean fit(FactoredGaussian over) {
        partial = false;
        double scale = 1;
        for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++, scale /= 2) {
            evaluate(over, scale);
            int broken = firstBroken();
            if (broken < 0) {
                summarise(scale);
                over.unstandardise(standardSlopes, slopes);
                return Double.isFinite(explained + residual);
            }
            if (!partial) {
                brokenAxis = broken <= 4 * size ? Math.max(0, broken - 1) / 4 : 0;
                partial = true;
            }
            if (broken == 0) {
                break;
            }
        }
        return false;
    }

    /**
     * Fits by the unscented transform's points, which are about half as many. That is sound only if the formula is nearly
     * straight, so it is checked at two more points off the axes. False if the residual may be above {@code most}.
     */
    boolean fitStraight(FactoredGaussian over, double most) {
        findAxes(over, 1);
        for (int v = 0; v < size; v++) {
            double centre = over.mean[v];
            double first = centre;
            double second = centre;
            for (int j = 0; j < size; j++) {
                double axis = axes[j * size + v];
                formula.set(v, 3 + 2 * j, centre + ROOT_THREE * axis);
                formula.set(v, 4 + 2 * j, centre - ROOT_THREE * axis);
                first += checkAt(0, j) * axis;
                second += checkAt(1, j) * axis;
            }
            formula.set(v, 0, first);
            formula.set(v, 1, second);
            formula.set(v, 2, centre);
        }
        formula.evaluate(3 + 2 * size, values, 0);
        double first = values[0] - values[2];
        double second = values[1] - values[2];
        mean = values[2];
        explained = 0;
        residual = 0;
        for (int j = 0; j < size; j++) {
            double slope = (values[3 + 2 * j] - values[4 + 2 * j]) * (0.5 / ROOT_THREE);
            double halfBend = (values[3 + 2 * j] - values[2] + (values[4 + 2 * j] - values[2])) * (1.0 / 6);
            standardSlopes[j] = slope;
            mean += halfBend;
            explained += slope * slope;
            residual += 2 * halfBend * halfBend;
            first -= checkAt(0, j) * (slope + halfBend * checkAt(0, j));
            second -= checkAt(1, j) * (slope + halfBend * checkAt(1, j));
        }
        partial = false;
        over.unstandardise(standardSlopes, slopes);
        return residual + first * first + second * second <= most;
    }

    /** Two points in different quadrants, each as far out as the full rule's furthest. */
    private static double checkAt(int point, int axis) {
        return point == 0 ? 2.8 - 0.1 * axis : axis % 2 == 0 ? -2.9 + 0.1 * axis : 2.5;
    }

    private int firstBroken() {
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                return i;
            }
        }
        return -1;
    }

    private void findAxes(FactoredGaussian over, double scale) {
        for (int j = 0; j < size; j++) {
            double sd = scale * Math.sqrt(over.d[j]);
            for (int i = j; i < size; i++) {
                axes[j * size + i] = sd * over.factor(i, j);
            }
        }
    }

    private void evaluate(FactoredGaussian over, double scale) {
        findAxes(over, scale);
        evaluated = 0;
        addPoint(over.mean, 0, 0, 0, 0);
        for (int i = 0; i < size; i++) {
            for (double along : ON_AXIS) {
                addPoint(over.mean, i, along, 0, 0);
            }
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < i; j++) {
                for (int corner = 0; corner < 4; corner++) {
                    addPoint(over.mean, i, ON_AXIS[corner / 2], j, ON_AXIS[corner % 2]);
                }
            }
        }
        flush();
    }

    private void addPoint(double[] centre, int first, double alongFirst, int second, double alongSecond) {
        for (int v = 0; v < size; v++) {
            formula.set(
                    v,
                    pending,
                    centre[v] + (alongFirst * axes[first * size + v] + alongSecond * axes[second * size + v]));
        }
        if (++pending == FormulaEvaluator.BLOCK) {
            flush();
        }
    }

    private void flush() {
        formula.evaluate(pending, values, evaluated);
        evaluated += pending;
        pending = 0;
    }

    /** Expands the formula in Hermite polynomials, whose terms are uncorrelated. */
    private void summarise(double scale) {
        double centre = values[0];
        for (int i = 0; i < values.length; i++) {
            values[i] -= centre;
        }
        double shift = 0;
        for (int i = 0; i < size; i++) {
            shift += summariseAxis(i);
        }
        for (int i = 0, at = 1 + 4 * size; i < size; i++) {
            for (int j = 0; j < i; j++, at += 4) {
                shift += summarisePlane(i, j, at);
            }
        }
        explained = 0;
        residual = 0;
        for (int i = 0; i < size; i++) {
            standardSlopes[i] /= scale;
            explained += standardSlopes[i] * standardSlopes[i];
            residual += roughness[i];
            for (int j = 0; j < size; j++) {
                residual += 0.5 * curvature[i * size + j] * curvature[i * size + j];
            }
        }
        // Near the edge of its domain a formula is seldom a parabola, so the curvature is not extrapolated.
        residual /= scale * scale;
        mean = centre + shift;
    }

    /** Gives what the axis adds to the mean. */
    private double summariseAxis(int axis) {
        double shift = 0;
        double slope = 0;
        double bend = 0;
        for (int p = 0; p < 4; p++) {
            double weighted = (p < 2 ? NEAR_WEIGHT : FAR_WEIGHT) * values[1 + 4 * axis + p];
            shift += weighted;
            slope += weighted * ON_AXIS[p];
            bend += weighted * (ON_AXIS[p] * ON_AXIS[p] - 1);
        }
        double atCentre = bend / 2 - shift;
        double rough = (1 - 2 * (NEAR_WEIGHT + FAR_WEIGHT)) * atCentre * atCentre;
        for (int p = 0; p < 4; p++) {
            double z = ON_AXIS[p];
            double left = values[1 + 4 * axis + p] + atCentre - slope * z - bend / 2 * z * z;
            rough += (p < 2 ? NEAR_WEIGHT : FAR_WEIGHT) * left * left;
        }
        standardSlopes[axis] = slope;
        curvature[axis * size + axis] = bend;
        roughness[axis] = rough;
        return shift;
    }

    /** Fits the terms in xy, xy², x²y and x²y² to what the axes leave of the four corners. */
    private double summarisePlane(int i, int j, int at) {
        double xy = 0;
        double xyy = 0;
        double xxy = 0;
        double xxyy = 0;
        for (int corner = 0; corner < 4; corner++) {
            double left = values[at + corner] - values[1 + 4 * i + corner / 2] - values[1 + 4 * j + corner % 2];
            double x = corner / 2 == 0 ? 1 : -1;
            double y = corner % 2 == 0 ? 1 : -1;
            xy += x * y * left;
            xyy += x * left;
            xxy += y * left;
            xxyy += left;
        }
        double squared = NEAR * NEAR;
        xy *= 1 / (4 * squared);
        xyy *= 1 / (4 * squared * NEAR);
        xxy *= 1 / (4 * squared * NEAR);
        xxyy *= 1 / (4 * squared * squared);
        curvature[i * size + j] = xy;
        curvature[j * size + i] = xy;
        curvature[i * size + i] += 2 * xxyy;
        curvature[j * size + j] += 2 * xxyy;
        standardSlopes[i] += xyy;
        standardSlopes[j] += xxy;
        roughness[i] += 2 * xxy * xxy + 2 * xxyy * xxyy;
        roughness[j] += 2 * xyy * xyy + 2 * xxyy * xxyy;
        return xxyy;
    }

    /**
     * Finds the standardised direction along which the formula bends most, by the power method, and gives the share of
     * the residual that lies along it.
     */
    double worstDirection(double[] direction) {
        int start = partial ? brokenAxis : 0;
        double worst = -1;
        double total = 0;
        for (int i = 0; i < size && !partial; i++) {
            double along = roughness[i];
            for (int j = 0; j < size; j++) {
                along += 0.5 * curvature[i * size + j] * curvature[i * size + j];
            }
            total += along;
            start = along > worst ? i : start;
            worst = Math.max(worst, along);
        }
        Arrays.fill(direction, 0);
        direction[start] = 1;
        for (int round = 0; round < 6 && size > 1 && worst > 0; round++) {
            worst = bendOnce(direction, total);
        }
        return total > 0 && size > 1 ? worst : partial ? 0 : 1;
    }

    /** Multiplies by the matrix whose trace is the residual, over that trace, and gives the length of the product. */
    private double bendOnce(double[] direction, double trace) {
        for (int i = 0; i < size; i++) {
            product[i] = row(i, direction);
        }
        double squares = 0;
        for (int i = 0; i < size; i++) {
            direction[i] = (0.5 * row(i, product) + roughness[i] * direction[i]) / trace;
            squares += direction[i] * direction[i];
        }
        double length = Math.sqrt(squares);
        for (int i = 0; i < size; i++) {
            direction[i] /= length;
        }
        return length;
    }

    private double row(int i, double[] vector) {
        double sum = 0;
        for (int j = 0; j < size; j++) {
            sum += curvature[i * size + j] * vector[j];
        }
        return sum;
    }
}
