package dev.hoist.load.paper;

/** A progress bar on standard error. Where there is no terminal, it prints a line for each part that is done. */
final class ProgressBar {
    private static final int WIDTH = 30;

    private final boolean terminal = Boolean.getBoolean("hoist.progress");
    private final int parts;
    private int done;

    ProgressBar(int parts) {
        this.parts = parts;
    }

    void show(String activity) {
        if (terminal) {
            System.err.print("\r" + bar(activity) + "\u001b[K");
        }
    }

    void finish(String part) {
        done++;
        show(part);
        if (!terminal || done == parts) {
            System.err.println(terminal ? "" : bar(part));
        }
    }

    private String bar(String activity) {
        int filled = WIDTH * done / parts;
        return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + done + "/" + parts + " " + activity;
    }
}
