package dev.hoist.fitting.search;

import dev.hoist.fitting.likelihood.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.linear.SingularMatrixException;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;
import org.jspecify.annotations.Nullable;

/**
 * A quadratic fitted by least squares to a noisy likelihood, at points in a ball around a centre. It averages the noise
 * out, which differences would magnify. Its variables are multiples of the ball's axes.
 */
final class ResponseSurface {
    final double[] gradient;
    final Dense.Spectrum curvature;
    /** The standard deviation of the points about the quadratic. */
    final double noise;
    /** The variance that the noise gives an item of the gradient, and one on the curvature's diagonal. */
    final double gradientVariance;

    final double curvatureVariance;

    private ResponseSurface(OLSMultipleLinearRegression regression, int size) {
        double[] terms = regression.estimateRegressionParameters();
        double[] errors = regression.estimateRegressionParametersStandardErrors();
        double[][] information = new double[size][size];
        double ofGradient = 0;
        double ofCurvature = 0;
        gradient = new double[size];
        for (int i = 0, term = 1; i < size; i++) {
            gradient[i] = terms[term];
            ofGradient += errors[term] * errors[term] / size;
            term++;
            for (int j = 0; j <= i; j++, term++) {
                information[i][j] = -terms[term];
                information[j][i] = -terms[term];
                ofCurvature += i == j ? errors[term] * errors[term] / size : 0;
            }
        }
        curvature = Dense.spectrum(information);
        noise = regression.estimateRegressionStandardError();
        gradientVariance = ofGradient;
        curvatureVariance = ofCurvature;
    }

    static int passes(int size) {
        return 20 + 3 * (size + 1) * (size + 2) / 2;
    }

    /** Null if the filter fails at too many of the points. */
    static @Nullable ResponseSurface fit(Unbounded space, double[] centre, double[][] axes, SplittableRandom random) {
        int size = axes.length;
        List<double[]> rows = new ArrayList<>();
        List<Double> heights = new ArrayList<>();
        for (int pair = 0; 2 * pair < passes(size); pair++) {
            double[] z = new double[size];
            for (int i = 0; i < size; i++) {
                z[i] = random.nextGaussian();
            }
            // Points near the centre tell the height there from the curvature.
            double radius = pair % 4 == 0 ? random.nextDouble(0.3) : random.nextDouble(0.8, 1.1);
            z = Dense.times(radius / Dense.norm(z), z);
            for (double[] side : List.of(z, Dense.times(-1, z))) {
                Trial point = space.at(moved(centre, axes, side));
                if (point.works()) {
                    rows.add(terms(side));
                    heights.add(point.total);
                }
            }
        }
        if (rows.size() < 0.8 * passes(size)) {
            return null;
        }
        OLSMultipleLinearRegression regression = new OLSMultipleLinearRegression(1e-9);
        regression.newSampleData(
                heights.stream()
                        .mapToDouble(height -> Math.max(-1e100, height - heights.get(0)))
                        .toArray(),
                rows.toArray(double[][]::new));
        try {
            return new ResponseSurface(regression, size);
        } catch (SingularMatrixException singular) {
            return null;
        }
    }

    static double[] moved(double[] centre, double[][] axes, double[] z) {
        double[] u = Dense.combination(axes, z, centre.length);
        for (int i = 0; i < u.length; i++) {
            u[i] += centre[i];
        }
        return u;
    }

    private static double[] terms(double[] z) {
        double[] terms = new double[z.length * (z.length + 3) / 2];
        for (int i = 0, term = 0; i < z.length; i++) {
            terms[term++] = z[i];
            for (int j = 0; j <= i; j++) {
                terms[term++] = i == j ? z[i] * z[i] / 2 : z[i] * z[j];
            }
        }
        return terms;
    }
}
