package dev.hoist.service.series;

import dev.hoist.Model;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** A body that is a file of ticks, in any form that {@code hoist run} reads. */
final class FileSeries implements SeriesTicks {
    private static final byte[] NO_TAG = {};
    private static final int READ_AHEAD_BYTES = 64 << 10;

    private final byte[] file;
    private final TickFile.Options options;
    private final ServiceLimits limits;

    FileSeries(byte[] file, TickFile.Options options, ServiceLimits limits) {
        this.file = file;
        this.options = options;
        this.limits = limits;
    }

    @Override
    public List<String> forEach(Model model, Visitor visitor) {
        List<String> notices = new ArrayList<>();
        try {
            RowBytes bytes = new RowBytes();
            TickFile rows = TickFile.open(bytes, model.inputs(), options, notices::add);
            long step = 0;
            for (TickFile.Row row = rows.next(); row != null; row = rows.next()) {
                bytes.rowEnded();
                visitor.tick(++step, row.line(), row.inputs(), row.tag() == null ? NO_TAG : Json.bytes(row.tag()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return notices;
    }

    /** As objects, cells take many times their text, so one row may not be much longer than a message. */
    private final class RowBytes extends ByteArrayInputStream {
        private int rowStart;

        RowBytes() {
            super(file);
        }

        void rowEnded() {
            rowStart = pos;
        }

        @Override
        public synchronized int read(byte[] into, int offset, int length) {
            if (pos - rowStart - READ_AHEAD_BYTES > limits.get(ServiceLimit.MESSAGE_BYTES)) {
                throw limits.exceeded(ServiceLimit.MESSAGE_BYTES, "a row of the file is too long");
            }
            return super.read(into, offset, length);
        }
    }
}
