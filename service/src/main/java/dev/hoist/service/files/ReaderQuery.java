package dev.hoist.service.files;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.messages.Query;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The options for reading a tick file, as a URL gives them. */
public final class ReaderQuery {
    public static final List<String> NAMES = List.of("map", "tag", "dt", "decimal");

    private ReaderQuery() {}

    public static TickFile.Options options(Query query) {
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
}
