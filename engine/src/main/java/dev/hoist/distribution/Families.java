package dev.hoist.distribution;

import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Type;
import dev.hoist.trace.Num;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every family, by name. */
public final class Families {
    /** The scalar distributions that a model can name. */
    private static final List<Univariate> IN_LANGUAGE = List.of(
            Gaussian.FAMILY,
            Bernoulli.FAMILY,
            Binomial.FAMILY,
            Beta.FAMILY,
            BetaBinomial.FAMILY,
            NegativeBinomial.FAMILY,
            Gamma.FAMILY,
            InverseGamma.FAMILY,
            Exponential.FAMILY,
            Poisson.FAMILY,
            UniformInt.FAMILY,
            UniformFloat.FAMILY,
            Lognormal.FAMILY,
            StudentT.FAMILY);

    /** Those that take a vector, and those that only a conjugate rule makes. */
    private static final List<Family> OTHERS = List.of(
            Categorical.FAMILY, Dirichlet.FAMILY, GammaPoisson.FAMILY, Lomax.FAMILY, BetaNegativeBinomial.FAMILY);

    private static final Map<String, Family> BY_NAME = new LinkedHashMap<>();

    static {
        for (Family family : IN_LANGUAGE) {
            BY_NAME.put(family.name(), family);
        }
        for (Family family : OTHERS) {
            BY_NAME.put(family.name(), family);
        }
    }

    private Families() {}

    public static Collection<Family> all() {
        return Collections.unmodifiableCollection(BY_NAME.values());
    }

    public static Family named(String name) {
        Family family = BY_NAME.get(name);
        if (family == null) {
            throw new IllegalArgumentException("there is no distribution called " + name);
        }
        return family;
    }

    /** What the compiler needs to check calls. */
    public static List<DistributionSignature> signatures() {
        List<DistributionSignature> signatures = new ArrayList<>();
        for (Univariate family : IN_LANGUAGE) {
            List<String> names = new ArrayList<>();
            List<Type.Scalar> types = new ArrayList<>();
            for (Family.Parameter parameter : family.parameters()) {
                names.add(parameter.name());
                types.add(parameter.domain().isInteger() ? Type.Scalar.INT : Type.Scalar.FLOAT);
            }
            signatures.add(new DistributionSignature(family.name(), names, types, family.type()));
        }
        return signatures;
    }

    static Num[] known(double[] values) {
        Num[] known = new Num[values.length];
        for (int i = 0; i < values.length; i++) {
            known[i] = Num.of(values[i]);
        }
        return known;
    }
}
