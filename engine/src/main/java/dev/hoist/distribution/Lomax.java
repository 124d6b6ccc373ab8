package dev.hoist.distribution;

import dev.hoist.compile.program.Type;
import dev.hoist.trace.DrawRecorder;
import dev.hoist.trace.Num;
import dev.hoist.trace.Op;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An exponential wait whose rate is gamma (a, b): density (a / b) (1 + x / b)^(−a − 1). */
public final class Lomax implements Univariate {
    public static final Lomax FAMILY = new Lomax();
    private static final List<Parameter> PARAMETERS =
            List.of(new Parameter("shape", Domain.POSITIVE), new Parameter("scale", Domain.POSITIVE));

    private Lomax() {}

    @Override
    public String name() {
        return "lomax";
    }

    @Override
    public List<Parameter> parameters() {
        return PARAMETERS;
    }

    @Override
    public Type.Scalar type() {
        return Type.Scalar.FLOAT;
    }

    @Override
    public Num draw(Num[] p, DrawRecorder recorder) {
        return p[1].times(recorder.uniform().log().negate().over(p[0]).apply(Op.EXPM1));
    }

    @Override
    public Num score(Num[] p, Num x) {
        Num score = p[0].over(p[1]).log().minus(p[0].plus(1).times(Special.log1p(x.over(p[1]))));
        return Special.within(Num.ZERO.atMost(x), score);
    }

    @Override
    public @Nullable Num mean(Num[] p) {
        return Num.ONE.less(p[0]).isTrue() ? p[1].over(p[0].plus(-1)) : null;
    }

    @Override
    public @Nullable Num variance(Num[] p) {
        if (!Num.of(2).less(p[0]).isTrue()) {
            return null;
        }
        return p[1].over(p[0].plus(-1)).squared().times(p[0]).over(p[0].plus(-2));
    }

    @Override
    public Num surprise(Num[] p, Num x, Num score) {
        return Surprises.ofLogTail(p[0].times(Special.log1p(x.over(p[1]))).negate());
    }

    @Override
    public double cdf(double[] p, double x) {
        return x <= 0 ? 0 : -Math.expm1(-p[0] * Math.log1p(x / p[1]));
    }

    @Override
    public double quantile(double[] p, double level) {
        return p[1] * Math.expm1(-Math.log1p(-level) / p[0]);
    }
}
