package dev.hoist.kernel;

import java.util.Arrays;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Writes the method that carries a long step on after the stack has been unwound. It takes a method's arguments and what
 * that gave, and calls further methods until one gives an outcome or a miss.
 */
final class ResumeEmitter {
    private ResumeEmitter() {}

    /** What a method gives in place of an outcome. */
    static int codeOf(int resumption) {
        return Kernel.MISS - 1 - resumption;
    }

    /** Replaces the result on the stack with the step's outcome. */
    static void call(MethodVisitor code, boolean inPlace) {
        KernelEmitter.loadArguments(code, inPlace, 0);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, KernelEmitter.CLASS, "resume", descriptor(inPlace), false);
    }

    static void write(ClassWriter writer, Schedule schedule) {
        int count = schedule.resumptions.size();
        MethodVisitor code = writer.visitMethod(
                Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, "resume", descriptor(schedule.inPlace), null, null);
        Label again = new Label();
        Label done = new Label();
        Label[] cases = new Label[count];
        Arrays.setAll(cases, unused -> new Label());
        code.visitVarInsn(Opcodes.ILOAD, 0);
        code.visitLabel(again);
        code.visitInsn(Opcodes.DUP);
        code.visitTableSwitchInsn(codeOf(count - 1), codeOf(0), done, cases);
        for (int i = 0; i < count; i++) {
            code.visitLabel(cases[count - 1 - i]);
            code.visitInsn(Opcodes.POP);
            KernelEmitter.call(code, schedule.resumptions.get(i), schedule.inPlace, 1);
            code.visitJumpInsn(Opcodes.GOTO, again);
        }
        code.visitLabel(done);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);
    }

    private static String descriptor(boolean inPlace) {
        return "(I" + KernelEmitter.descriptor(inPlace).substring(1);
    }
}
