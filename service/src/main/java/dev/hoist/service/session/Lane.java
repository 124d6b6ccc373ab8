package dev.hoist.service.session;

/** The kinds of thread that work can run on. They are kept apart, so that one kind of delay holds up no other. */
public enum Lane {
    /** The thread that brought the work, which is often an event loop. It must hardly be held up at all. */
    CALLER,
    /** For work that takes milliseconds and waits for nothing. */
    QUICK,
    /** For work that may compute for long, but never waits for the store. */
    COMPUTE,
    /** For work that may wait for the store. */
    STORE
}
