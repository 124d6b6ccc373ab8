package dev.hoist.service.console;

import com.fasterxml.jackson.annotation.JsonRawValue;
import dev.hoist.FilterOptions;
import dev.hoist.Model;
import dev.hoist.service.catalog.Catalog;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.TextLines;
import dev.hoist.service.files.TickFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimit;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.MethodNames;
import dev.hoist.service.messages.ModelDescription;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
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
        Query query = new Query(parameters, List.of("entry", "map", "tag", "dt", "decimal"));
        List<Model.Input> inputs = catalog.model(model, query.one("entry")).inputs();
        List<String> notices = new ArrayList<>();
        StringJoiner ticks = new StringJoiner(",", "[", "]");
        StringJoiner lines = new StringJoiner(",", "[", "]");
        try {
            TickFile rows = TickFile.open(new ByteArrayInputStream(file), inputs, options(query), notices::add);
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

    private static TickFile.Options options(Query query) {
        Map<String, String> columns = new LinkedHashMap<>();
        for (String pair : query.all("map")) {
            int equals = pair.indexOf('=');
            if (equals < 0) {
                throw new Refusal(Code.BAD_REQUEST, "map must be INPUT=COLUMN, but is " + Refusal.quote(pair));
            }
            columns.put(pair.substring(0, equals), pair.substring(equals + 1));
        }
        return new TickFile.Options(columns, query.one("tag"), query.one("dt"), decimal(query.one("decimal")), false);
    }

    private static TickFile.@Nullable Decimal decimal(@Nullable String mark) {
        if (mark == null) {
            return null;
        }
        return switch (mark) {
            case "point" -> TickFile.Decimal.POINT;
            case "comma" -> TickFile.Decimal.COMMA;
            default ->
                throw new Refusal(Code.BAD_REQUEST, "decimal must be point or comma, but is " + Refusal.quote(mark));
        };
    }

    /** A URL's parameters. An unknown one is refused, so that a misspelt one is not taken for an absent one. */
    private record Query(List<Map.Entry<String, String>> parameters, List<String> known) {
        Query {
            for (Map.Entry<String, String> parameter : parameters) {
                if (!known.contains(parameter.getKey())) {
                    throw new Refusal(
                            Code.BAD_REQUEST,
                            Refusal.quote(parameter.getKey()) + " is not a parameter; the parameters are "
                                    + String.join(", ", known));
                }
            }
        }

        List<String> all(String name) {
            return parameters.stream()
                    .filter(parameter -> parameter.getKey().equals(name))
                    .map(Map.Entry::getValue)
                    .toList();
        }

        @Nullable
        String one(String name) {
            List<String> values = all(name);
            if (values.size() > 1) {
                throw new Refusal(Code.BAD_REQUEST, name + " is given more than once");
            }
            return values.isEmpty() ? null : values.get(0);
        }
    }
}
