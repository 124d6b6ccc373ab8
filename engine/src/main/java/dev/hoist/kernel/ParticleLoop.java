package dev.hoist.kernel;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the loop over particles inside a step's first method. That method is too long for the JIT to inline, so a loop
 * outside it would pay for a call for each particle.
 */
final class ParticleLoop {
    // Indices of JVM locals. 0 and 1 are the frame and the particle; the other arguments and the loop's own follow.
    private static final int ORDER = 2;
    private static final int FROM = 3;
    private static final int TO = 4;
    private static final int OUTCOME = 5;
    private static final int BITS_IN_ALL = 6;
    private static final int BITS_IN_ANY = 7;
    static final int LOCALS = 8;

    private final MethodVisitor code;
    private final boolean draws;
    private final boolean calls;
    private final Label top = new Label();
    private final Label next = new Label();

    ParticleLoop(MethodVisitor code, boolean draws, boolean calls) {
        this.calls = calls;
        this.code = code;
        this.draws = draws;
    }

    /** Starts an iteration, with the particle's number in its local. */
    void begin() {
        code.visitInsn(Opcodes.ICONST_M1);
        code.visitVarInsn(Opcodes.ISTORE, BITS_IN_ALL);
        code.visitInsn(Opcodes.ICONST_0);
        code.visitVarInsn(Opcodes.ISTORE, BITS_IN_ANY);
        code.visitLabel(top);
        Label found = new Label();
        code.visitVarInsn(Opcodes.ILOAD, FROM);
        code.visitVarInsn(Opcodes.ISTORE, MethodEmitter.PARTICLE);
        code.visitVarInsn(Opcodes.ALOAD, ORDER);
        code.visitJumpInsn(Opcodes.IFNULL, found);
        code.visitVarInsn(Opcodes.ALOAD, ORDER);
        code.visitVarInsn(Opcodes.ILOAD, FROM);
        code.visitInsn(Opcodes.IALOAD);
        code.visitVarInsn(Opcodes.ISTORE, MethodEmitter.PARTICLE);
        code.visitLabel(found);
        if (draws) {
            turn("draws", KernelEmitter.DRAWS);
        }
        if (calls) {
            turn("runner", KernelEmitter.RUNNER);
        }
    }

    /** Turns one of the frame's objects to the particle. */
    private void turn(String name, String type) {
        field(name, "L" + type + ";");
        field("stepKey", "J");
        code.visitVarInsn(Opcodes.ILOAD, MethodEmitter.PARTICLE);
        code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, type, "turnTo", "(JI)V", false);
    }

    /** Ends an iteration, with the particle's outcome on the stack. */
    void next() {
        code.visitJumpInsn(Opcodes.GOTO, next);
    }

    void end() {
        code.visitLabel(next);
        code.visitVarInsn(Opcodes.ISTORE, OUTCOME);
        field("outcomes", "[I");
        code.visitVarInsn(Opcodes.ILOAD, MethodEmitter.PARTICLE);
        code.visitVarInsn(Opcodes.ILOAD, OUTCOME);
        code.visitInsn(Opcodes.IASTORE);
        for (int bits : new int[] {BITS_IN_ALL, BITS_IN_ANY}) {
            code.visitVarInsn(Opcodes.ILOAD, bits);
            code.visitVarInsn(Opcodes.ILOAD, OUTCOME);
            code.visitInsn(bits == BITS_IN_ALL ? Opcodes.IAND : Opcodes.IOR);
            code.visitVarInsn(Opcodes.ISTORE, bits);
        }
        code.visitIincInsn(FROM, 1);
        code.visitVarInsn(Opcodes.ILOAD, FROM);
        code.visitVarInsn(Opcodes.ILOAD, TO);
        code.visitJumpInsn(Opcodes.IF_ICMPLT, top);

        Label mixed = new Label();
        code.visitVarInsn(Opcodes.ILOAD, BITS_IN_ALL);
        code.visitVarInsn(Opcodes.ILOAD, BITS_IN_ANY);
        code.visitJumpInsn(Opcodes.IF_ICMPNE, mixed);
        code.visitVarInsn(Opcodes.ILOAD, OUTCOME);
        code.visitInsn(Opcodes.IRETURN);
        code.visitLabel(mixed);
        code.visitLdcInsn(Particles.MIXED);
        code.visitInsn(Opcodes.IRETURN);
    }

    private void field(String name, String descriptor) {
        code.visitVarInsn(Opcodes.ALOAD, MethodEmitter.FRAME);
        code.visitFieldInsn(Opcodes.GETFIELD, KernelEmitter.FRAME, name, descriptor);
    }
}
