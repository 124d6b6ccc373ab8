package dev.hoist;

import static dev.hoist.testing.Runs.assertExact;
import static dev.hoist.testing.Runs.assertRefused;
import static dev.hoist.testing.Runs.options;
import static dev.hoist.testing.Runs.series;
import static dev.hoist.testing.Runs.steps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.hoist.testing.Data;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotTest {
    private static final Path FIXTURES = Path.of("src/test/resources/snapshots");

    private static Filter restore(Model model, byte[] snapshot) {
        return model.restore(snapshot, new MemoryBudget(100_000_000));
    }

    private static byte[] snapshotOf(String name, Method method) {
        Filter filter =
                Data.model(name).newFilter(options().method(method).particles(3).build());
        steps(filter, Data.ticks(name).subList(0, 4));
        return filter.snapshot();
    }

    private static byte[] resealed(byte[] snapshot) {
        CRC32C crc = new CRC32C();
        crc.update(snapshot, 0, snapshot.length - 4);
        return ByteBuffer.wrap(snapshot)
                .putInt(snapshot.length - 4, (int) crc.getValue())
                .array();
    }

    /** The fixtures were written with q = 1 and the readings 1 and 2. They must never be written again. */
    @ParameterizedTest
    @ValueSource(strings = {"ssi", "ds", "pf"})
    void versionOneOpens(String method) {
        Model model = Model.compile(Data.read(FIXTURES.resolve("v1.zls")));
        Filter filter =
                restore(model, Base64.getMimeDecoder().decode(Data.read(FIXTURES.resolve("v1-" + method + ".base64"))));
        assertThat(filter.steps()).isEqualTo(2);
        assertThat(filter.options().params()).isEqualTo(Map.of("q", 1.0));
        assertThat(filter.options().method().id()).isEqualTo(method);
        assertThat(filter.options().fallback()).isEqualTo(Fallback.DRAW);
        Posterior got = filter.step(Map.of("y", 3));
        assertThat(got.mean("steps")).isEqualTo(3);
        if (method.equals("ssi")) {
            assertExact(got, "x", 31 / 13.0, 8 / 13.0);
            assertExact(got, "first", 12 / 13.0, 5 / 13.0);
            assertExact(got, "on", 0.752, 0.752 * 0.248);
        } else {
            assertThat(got.mean("x")).isCloseTo(31 / 13.0, within(method.equals("ds") ? 1e-10 : 0.4));
        }
    }

    /** The fixture was written after the readings 0.2 and 0.1, with two hills in its posterior. */
    @Test
    void versionTwoOpens() {
        Model model = Model.compile(Data.read(FIXTURES.resolve("v2.zls")));
        Filter filter = restore(model, Base64.getMimeDecoder().decode(Data.read(FIXTURES.resolve("v2-auto.base64"))));
        assertThat(filter.steps()).isEqualTo(2);
        assertThat(filter.options().fallback()).isEqualTo(Fallback.AUTO);
        // The readings' sum and count are all that the three say of |x|, and the prior is even.
        Posterior got = filter.step(Map.of("y", 0.3));
        double precision = 1 / 100.0 + 3 / 0.25;
        assertThat(got.mean("x")).isCloseTo(0, within(0.01));
        assertThat(got.variance("x"))
                .isCloseTo(Math.pow((15 + 0.6) / 0.25 / precision, 2) + 1 / precision, within(0.01));
    }

    @Test
    void damageAnotherModelAndANewerVersionAreRefused() {
        Model wheels = Data.model("wheels");
        byte[] snapshot = snapshotOf("wheels", Method.SSI);
        for (int i = 0; i < snapshot.length; i++) {
            byte[] damaged = snapshot.clone();
            damaged[i] ^= 0x10;
            byte[] cut = Arrays.copyOf(snapshot, i);
            assertRefused(() -> restore(wheels, damaged), ErrorCode.BAD_SNAPSHOT);
            assertRefused(() -> restore(wheels, cut), ErrorCode.BAD_SNAPSHOT);
        }
        assertRefused(() -> restore(Data.model("tree"), snapshot), ErrorCode.BAD_SNAPSHOT, "another model");
        snapshot[11] = 3;
        assertRefused(() -> restore(wheels, resealed(snapshot)), ErrorCode.BAD_SNAPSHOT, "version 3");
    }

    @ParameterizedTest
    @CsvSource({"delayed-gps, DS", "slam, SSI", "regime-switching, SSI", "mtt, SSI", "recipes/unknown-noise, SSI"})
    void mutationsBehindAGoodChecksumGiveAFilterOrARefusal(String name, Method method) {
        Model model = Data.model(name);
        Map<String, Object> tick = Data.ticks(name).get(3);
        byte[] snapshot = snapshotOf(name, method);
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 3000; i++) {
            byte[] mutated = snapshot.clone();
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                mutated[random.nextInt(mutated.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt(8) : random.nextInt());
            }
            try (Filter filter = restore(model, resealed(mutated))) {
                assertThat(filter.state()).doesNotContainNull();
                for (Summary summary : filter.step(tick).outputs().values()) {
                    assertThat(summary.toString()).doesNotContain("variance=-");
                }
            } catch (HoistException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(300, 2999);
    }

    @Test
    void aResetGivesTheSameBitsAgain() {
        Filter filter = Data.model("outlier").newFilter(options().seed(3).build());
        byte[] fresh = filter.snapshot();
        steps(filter, series("y", 1, 2, 90));
        byte[] after = filter.snapshot();
        filter.reset();
        assertThat(filter.snapshot()).isEqualTo(fresh);
        steps(filter, series("y", 1, 2, 90));
        assertThat(filter.snapshot()).isEqualTo(after);
    }
}
