package dev.hoist.service.messages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.Method;
import dev.hoist.Model;
import dev.hoist.Posterior;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PosteriorWriterTest {
    @ParameterizedTest
    @EnumSource(Method.class)
    void theTemplateGivesTheSameBytesAsTheGeneralWriter(Method method) {
        Filter filter = Model.compile("""
                let proba m y = (x', heavy) where
                  rec x' = sample (gaussian ((0., 1e-9) -> (pre x', 1.))) and () = observe (gaussian (x', 1.), y)
                  and heavy = sample (student_t (0., 1., 2.))
                """)
                .newFilter(FilterOptions.builder().method(method).build());
        PosteriorWriter writer = new PosteriorWriter(filter);
        // The far readings bring a warning under pf.
        for (double y : new double[] {0, 1e-7, -2, 1e9, 1e9, 1e9, 1e9, 1e9, 1e9}) {
            Posterior posterior = filter.step(Map.of("y", y));
            assertThat(writer.write(posterior)).isEqualTo(PosteriorJson.of(posterior));
        }
    }
}
