package dev.hoist.service.catalog;

import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import java.util.regex.Pattern;

/** The rule for the names of models and the ids of sessions. They need no escaping in a URL, a label or a log. */
public final class Names {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._:-]{0,127}");

    private Names() {}

    public static boolean isValid(String name) {
        return NAME.matcher(name).matches();
    }

    public static String checked(String what, String name) {
        if (!isValid(name)) {
            throw new Refusal(
                    Code.BAD_REQUEST,
                    Refusal.quote(name) + " cannot be " + what + ": use up to 128 letters,"
                            + " digits, '.', '_', ':' and '-', and start with a letter or a digit");
        }
        return name;
    }
}
