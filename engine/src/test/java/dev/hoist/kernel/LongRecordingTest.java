package dev.hoist.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.Filter;
import dev.hoist.Limits;
import dev.hoist.Model;
import dev.hoist.impl.CompiledModel;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LongRecordingTest {
    private static final String SINES = """
            let proba sines items = x where
              rec x = sample (gaussian (List.fold_left (fun sum item -> sin (sum +. item)) 0. items, 1.))
            """;

    private final KernelLedger ledger = new KernelLedger(8 << 20);

    private Filter newFilter() {
        // The first compilation must go through the public API, which sets up the implementation.
        return CompiledModel.compile(Model.compile(SINES).source(), null, Limits.defaults(), ledger)
                .newFilter();
    }

    private static boolean compilesSoon(Filter filter, int items) {
        boolean compiled = false;
        for (int step = 0; step < 6; step++) {
            compiled = filter.step(Map.of("items", Collections.nCopies(items, 1.0)))
                    .compiled();
        }
        return compiled;
    }

    @Test
    void aLongStepIsRecordedOnlyInItsTurnAndAShortOneAtAnyTime() {
        Filter longSteps = newFilter();
        assertThat(ledger.longRecordings.drainPermits()).isEqualTo(1);
        assertThat(compilesSoon(longSteps, 5000)).isFalse();
        assertThat(compilesSoon(newFilter(), 50)).isTrue();

        ledger.longRecordings.release();
        assertThat(compilesSoon(longSteps, 5000)).isTrue();
        assertThat(ledger.longRecordings.availablePermits()).isEqualTo(1);
    }
}
