package dev.hoist.impl;

import dev.hoist.ErrorCode;
import dev.hoist.Fallback;
import dev.hoist.Filter;
import dev.hoist.FilterOptions;
import dev.hoist.HoistException;
import dev.hoist.MemoryBudget;
import dev.hoist.Method;
import dev.hoist.compile.program.Program;
import dev.hoist.compile.program.Type;
import dev.hoist.filter.BinaryFields;
import dev.hoist.step.Variant;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.zip.CRC32C;

/** The envelope of a snapshot: its version, its model, the options, and a checksum. See docs/snapshot.md. */
final class Snapshots {
    private static final byte[] MAGIC = "HOISTFLT".getBytes(StandardCharsets.US_ASCII);
    private static final int VERSION = 2;

    // The bits of the options' extras.
    private static final int COVARIANCE = 1;
    private static final int PREDICTIONS = 2;

    private Snapshots() {}

    static byte[] write(CompiledModel model, RunningFilter filter) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.write(MAGIC);
            out.writeInt(VERSION);
            out.writeInt(fingerprint(model));
            BinaryFields.writeText(out, model.entry());
            writeOptions(out, model, filter.options());
            filter.particles.write(out);
            out.writeInt(0);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        byte[] snapshot = bytes.toByteArray();
        int end = snapshot.length - Integer.BYTES;
        ByteBuffer.wrap(snapshot).putInt(end, checksum(snapshot, end));
        return snapshot;
    }

    static Filter read(CompiledModel model, byte[] snapshot, MemoryBudget memory) {
        ByteBuffer in = open(snapshot);
        int version = in.getInt(MAGIC.length);
        RunningFilter filter = null;
        try {
            if (in.getInt() != fingerprint(model) || !BinaryFields.readText(in).equals(model.entry())) {
                throw refusal("is of another model");
            }
            filter = new RunningFilter(model, readOptions(in, version, model), Variant.Mode.FILTER, memory);
            filter.particles.read(in, version);
            BinaryFields.require(!in.hasRemaining(), "it goes on past its end");
            filter.restored = true;
            return filter;
        } catch (RuntimeException e) {
            // The checksum matched, so these bytes were forged rather than damaged. They can break any lookup in the
            // reader, which is why every unchecked exception is caught.
            if (filter != null) {
                filter.close();
            }
            if (e instanceof HoistException refused && refused.code() != ErrorCode.BAD_OPTION) {
                throw refused;
            }
            throw refusal("is not well formed");
        }
    }

    private static ByteBuffer open(byte[] snapshot) {
        int end = snapshot.length - Integer.BYTES;
        if (end < MAGIC.length + Integer.BYTES || !Arrays.equals(MAGIC, Arrays.copyOf(snapshot, MAGIC.length))) {
            throw refusal("does not start as a filter's snapshot does");
        }
        ByteBuffer in = ByteBuffer.wrap(snapshot);
        if (in.getInt(end) != checksum(snapshot, end)) {
            throw refusal("is damaged: its checksum does not match");
        }
        int version = in.getInt(MAGIC.length);
        if (version < 1 || version > VERSION) {
            throw refusal("has format version " + version + ", but this release reads only versions 1 to " + VERSION);
        }
        return in.position(MAGIC.length + Integer.BYTES).limit(end);
    }

    private static void writeOptions(DataOutputStream out, CompiledModel model, FilterOptions options)
            throws IOException {
        BinaryFields.writeText(out, options.method().id());
        BinaryFields.writeText(out, options.fallback().id());
        out.writeInt(options.particles());
        out.writeLong(options.seed());
        out.writeDouble(options.resampleThreshold());
        BinaryFields.writeNumbers(out, options.quantiles());
        out.writeByte((options.covariance() ? COVARIANCE : 0) | (options.predictions() ? PREDICTIONS : 0));
        out.writeBoolean(options.requireExact());
        out.writeBoolean(options.compiled());
        out.writeInt(options.params().size());
        for (Map.Entry<String, Object> param : options.params().entrySet()) {
            Program.Input target = new Program.Input(param.getKey(), typeOf(model, param.getKey()), false);
            double[] numbers = ValueEncoder.encode(target, param.getValue(), false, Integer.MAX_VALUE);
            BinaryFields.writeText(out, param.getKey());
            BinaryFields.writeNumbers(out, Arrays.stream(numbers).boxed().toList());
        }
    }

    private static FilterOptions readOptions(ByteBuffer in, int version, CompiledModel model) {
        FilterOptions.Builder options = FilterOptions.builder()
                .method(Method.valueOf(BinaryFields.readText(in).toUpperCase(Locale.ROOT)))
                .fallback(
                        version == 1
                                ? Fallback.DRAW
                                : Fallback.valueOf(BinaryFields.readText(in).toUpperCase(Locale.ROOT)))
                .particles(in.getInt())
                .seed(in.getLong())
                .resampleThreshold(in.getDouble())
                .quantiles(BinaryFields.readNumbers(in));
        int extras = in.get();
        options.covariance((extras & COVARIANCE) != 0)
                .predictions((extras & PREDICTIONS) != 0)
                .requireExact(in.get() != 0)
                .compiled(in.get() != 0);
        for (int i = BinaryFields.readCount(in, Integer.BYTES); i > 0; i--) {
            String name = BinaryFields.readText(in);
            options.param(name, Values.read(BinaryFields.readNumbers(in).iterator(), typeOf(model, name)));
        }
        return options.build();
    }

    private static Type typeOf(CompiledModel model, String parameter) {
        return model.program.parameters().get(model.parameterIndex(parameter)).type();
    }

    private static int fingerprint(CompiledModel model) {
        byte[] source = model.source().getBytes(StandardCharsets.UTF_8);
        return checksum(source, source.length);
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    private static HoistException refusal(String what) {
        return Errors.of(ErrorCode.BAD_SNAPSHOT, "the snapshot " + what);
    }
}
