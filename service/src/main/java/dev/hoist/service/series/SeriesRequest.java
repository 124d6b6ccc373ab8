package dev.hoist.service.series;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.ReaderQuery;
import dev.hoist.service.json.Fields;
import dev.hoist.service.json.Json;
import dev.hoist.service.json.JsonRecords;
import dev.hoist.service.limits.ServiceLimits;
import dev.hoist.service.messages.Query;
import dev.hoist.service.session.SessionSettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a request's body and URL say together.
 *
 * @param fitted the constants to fit, or none to leave the choice to the fitter
 */
record SeriesRequest(SessionSettings settings, List<String> fitted, SeriesTicks ticks) {
    private static final String FIT = "fit";
    private static final Set<String> ONLY_FOR_SESSIONS = Set.of("model", "durable", "idle_ttl_seconds");
    private static final Set<String> WORDS = Set.of("entry", "method", "fallback");

    static SeriesRequest read(
            SeriesTask task,
            String model,
            byte[] body,
            List<Map.Entry<String, String>> parameters,
            ServiceLimits limits) {
        List<String> names = new ArrayList<>(JsonRecords.names(SessionSettings.class));
        names.removeAll(ONLY_FOR_SESSIONS);
        if (task == SeriesTask.FIT) {
            names.add(FIT);
        }
        Query query = new Query(parameters, with(names, ReaderQuery.NAMES));
        Map<String, @Nullable Object> given = new LinkedHashMap<>();
        SeriesTicks ticks;
        if (JsonSeries.holds(body, limits)) {
            refuseFileOptions(query);
            JsonSeries json = new JsonSeries(body, limits);
            given.putAll(json.settings());
            ticks = json;
        } else {
            ticks = new FileSeries(body, ReaderQuery.options(query), limits);
        }
        for (String name : names) {
            String text = query.one(name);
            if (text != null && given.put(name, valueOf(name, text)) != null) {
                throw new Refusal(Code.BAD_REQUEST, name + " is given both in the URL and in the body");
            }
        }
        Fields fields = new Fields(given, "the settings", Code.BAD_OPTION).only(with(names, List.of("ticks")));
        fields.members().put("model", model);
        // As on the command line, so that the same request gets the same answer.
        fields.members().putIfAbsent("seed", 0L);
        return new SeriesRequest(SessionSettings.parse(fields), fitted(given.get(FIT)), ticks);
    }

    private static List<String> with(List<String> names, List<String> more) {
        return Stream.concat(names.stream(), more.stream()).toList();
    }

    private static void refuseFileOptions(Query query) {
        for (String name : ReaderQuery.NAMES) {
            if (!query.all(name).isEmpty()) {
                throw new Refusal(
                        Code.BAD_REQUEST, name + " is for a CSV or JSON Lines file, but the body is one JSON value");
            }
        }
    }

    /** In a URL a word has no quotes, and a list no brackets. */
    private static @Nullable Object valueOf(String name, String text) {
        if (WORDS.contains(name)) {
            return text;
        }
        if (name.equals(FIT)) {
            return Stream.of(text.split(",", -1)).map(String::strip).toList();
        }
        try {
            return Json.parse((name.equals("quantiles") ? "[" + text + "]" : text).getBytes(UTF_8));
        } catch (Refusal malformed) {
            // The setting's own check then says what it should have been.
            return text;
        }
    }

    private static List<String> fitted(@Nullable Object value) {
        if (value == null) {
            return List.of();
        }
        if (value instanceof List<?> items && !items.isEmpty() && items.stream().allMatch(String.class::isInstance)) {
            return items.stream().map(String.class::cast).toList();
        }
        throw new Refusal(
                Code.BAD_OPTION, "fit must be an array with the names of one or more constants, such as [\"noise\"]");
    }
}
