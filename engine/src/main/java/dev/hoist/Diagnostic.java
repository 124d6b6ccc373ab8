package dev.hoist;

import java.io.Serializable;

/**
 * A fault in a model's source.
 *
 * @param line counts from 1
 * @param column counts code points, from 1
 * @param message what is wrong and what to do
 * @param excerpt two lines: the source at the fault, and a caret under the column
 * @serial exclude
 */
@SuppressWarnings("InvalidBlockTag") // Javadoc does take @serial on a type.
public record Diagnostic(int line, int column, String message, String excerpt) implements Serializable {
    @Override
    public String toString() {
        return "line " + line + ", column " + column + ": " + message + "\n" + excerpt;
    }
}
