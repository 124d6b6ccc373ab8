package dev.hoist.service.console;

import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.files.ReaderQuery;
import dev.hoist.service.files.TextLines;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.MethodNames;
import dev.hoist.service.messages.ModelDescription;
import dev.hoist.service.messages.Query;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a source and reads a file of ticks, as the command line does, and stores nothing. Every call blocks. */
public final class DraftInspector {
    private final Catalog catalog;
    private final ServiceLimits limits;

    /** The ticks and their line numbers are JSON arrays already, since their size was checked as they were written. */
    public record FileTicks(
            @JsonRawValue String ticks, @JsonRawValue String lines, List<String> notices) {}

    public DraftInspector(Catalog catalog, ServiceLimits limits) {
        this.catalog = catalog;
        this.limits = limits;
    }

    /** The source's signature and plan. */
    public ModelDescription check(byte[] source, List<Map.Entry<String, String>> parameters) {
        Query query = new Query(parameters, List.of("entry", "method", "fallback"));
        FilterOptions options = MethodNames.set(FilterOptions.builder(), query.one("method"), query.one("fallback"))
                .build();
        return ModelDescription.of(
                Model.compile(TextLines.decode(source), query.one("entry"), limits.engine()), options);
    }

    /** The file's ticks for the model, the line of each, and the reader's notices. */
    public FileTicks read(String model, byte[] file, List<Map.Entry<String, String>> parameters) {
        Query query = new Query(
                parameters,
                Stream.concat(Stream.of("entry"), ReaderQuery.NAMES.stream()).toList());
        List<Model.Input> inputs = catalog.model(model, query.one("entry")).inputs();
        List<String> notices = new ArrayList<>();
        StringJoiner ticks = new StringJoiner(",", "[", "]");
        StringJoiner lines = new StringJoiner(",", "[", "]");
        try {
            TickFile rows =
                    TickFile.open(new ByteArrayInputStream(file), inputs, ReaderQuery.options(query), notices::add);
            for (TickFile.Row row = rows.next(); row != null; row = rows.next()) {
                Map<String, @Nullable Object> tick = Json.object("inputs", row.inputs());
                if (row.tag() != null) {
                    tick.put("tag", row.tag());
                }
                ticks.add(Json.text(tick));
                lines.add(String.valueOf(row.line()));
                // Each tick repeats the inputs' names, so the answer can be far longer than the file.
                if ((long) ticks.length() + lines.length() > limits.get(ServiceLimit.REPLY_BYTES)) {
                    throw limits.exceeded(ServiceLimit.REPLY_BYTES, "the file has too many ticks for one answer");
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new FileTicks(ticks.toString(), lines.toString(), notices);
    }
}
