package dev.hoist.kernel;

import org.jspecify.annotations.Nullable;

/** The place of one shape's kernel, which may be evicted from it and made again. Thread-safe. */
final class ShapeKernel implements KernelLedger.Holder {
    private static final int LONGEST_PAUSE = 256;

    private final KernelLedger ledger;
    private final Recording.Compiler compiler;
    private volatile Recording recording;

    // These only steer eviction, so a lost update does no harm.
    private boolean used;
    private int pause = 1;
    private int stepsToWait;

    ShapeKernel(KernelLedger ledger, Recording.Compiler compiler) {
        this.ledger = ledger;
        this.compiler = compiler;
        this.recording = new Recording(ledger, this, compiler);
    }

    /** The caller must not keep it beyond the step, or evicting it would free nothing. */
    @Nullable
    Kernel kernel() {
        // Tested first, so that the cores which run this kernel do not all write to one cache line.
        if (!used) {
            used = true;
        }
        return recording.kernel();
    }

    /** Where to add the step that is about to be interpreted, if it should be recorded. */
    @Nullable
    Recording recorder() {
        if (stepsToWait > 0) {
            stepsToWait--;
            return null;
        }
        Recording present = recording;
        return present.isOpen() ? present : null;
    }

    /** Leaves the shape to the interpreter, since its kernel failed. */
    void giveUp(Throwable failure) {
        recording.discard();
        System.getLogger("dev.hoist")
                .log(
                        System.Logger.Level.WARNING,
                        "a kernel failed, so its steps run in the interpreter: the answers are the same, but slower ("
                                + failure + ")");
    }

    @Override
    public boolean wasUsed() {
        boolean was = used;
        used = false;
        return was;
    }

    @Override
    public void evict() {
        // If the kernels in use do not all fit, they would otherwise take turns to be compiled and never run.
        stepsToWait = pause - 1;
        pause = Math.min(LONGEST_PAUSE, 4 * pause);
        recording = new Recording(ledger, this, compiler);
    }
}
