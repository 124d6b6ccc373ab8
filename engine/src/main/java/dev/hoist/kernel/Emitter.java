package dev.hoist.kernel;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IALOAD;
import static org.objectweb.asm.Opcodes.IASTORE;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes a {@link Schedule} as a hidden class, which the JVM unloads once nothing refers to its kernel. */
final class Emitter {
    static final String CLASS = "dev/hoist/kernel/CompiledKernel";
    static final String FRAME = "dev/hoist/kernel/Frame";
    static final String DRAWS = "dev/hoist/trace/Draws";
    /** Each method takes the frame and a particle, and gives an outcome. */
    static final String METHOD = "(L" + FRAME + ";I)I";

    private static final String KERNEL = "dev/hoist/kernel/Kernel";
    private static final String CONSTRUCTOR = "(L" + KERNEL + "$Needs;)V";

    private Emitter() {}

    static Kernel compile(TraceTree tree) {
        Schedule schedule = new Schedule(tree);
        try {
            return (Kernel) MethodHandles.lookup()
                    .defineHiddenClass(bytecode(schedule), true)
                    .lookupClass()
                    .getDeclaredConstructor(Kernel.Needs.class)
                    .newInstance(schedule.needs);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a kernel could not be loaded", e);
        }
    }

    static byte[] bytecode(Schedule schedule) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        writer.visit(V17, ACC_FINAL, CLASS, null, KERNEL, null);
        MethodVisitor constructor = writer.visitMethod(0, "<init>", CONSTRUCTOR, null, null);
        constructor.visitVarInsn(ALOAD, 0);
        constructor.visitVarInsn(ALOAD, 1);
        constructor.visitMethodInsn(INVOKESPECIAL, KERNEL, "<init>", CONSTRUCTOR, false);
        constructor.visitInsn(RETURN);
        constructor.visitMaxs(0, 0);
        writeLoop(writer.visitMethod(0, "run", "(L" + FRAME + ";[III)V", null, null), schedule);
        for (int i = 0; i < schedule.methods.size(); i++) {
            MethodVisitor code = writer.visitMethod(ACC_PRIVATE | ACC_STATIC, name(i), METHOD, null, null);
            new MethodEmitter(code, i).write(schedule.methods.get(i));
        }
        return writer.toByteArray();
    }

    static String name(int method) {
        return "part" + method;
    }

    /** The loop is in the class, where the JIT sees one callee and can inline it. */
    private static void writeLoop(MethodVisitor code, Schedule schedule) {
        int frame = 1;
        int particles = 2;
        int from = 3;
        int to = 4;
        int particle = 5;
        for (int method : schedule.prelude) {
            code.visitVarInsn(ALOAD, frame);
            code.visitInsn(ICONST_0);
            code.visitMethodInsn(INVOKESTATIC, CLASS, name(method), METHOD, false);
            code.visitInsn(POP);
        }
        Label top = new Label();
        Label end = new Label();
        code.visitLabel(top);
        code.visitVarInsn(ILOAD, from);
        code.visitVarInsn(ILOAD, to);
        code.visitJumpInsn(IF_ICMPGE, end);
        code.visitVarInsn(ALOAD, particles);
        code.visitVarInsn(ILOAD, from);
        code.visitInsn(IALOAD);
        code.visitVarInsn(ISTORE, particle);
        if (schedule.draws) {
            code.visitVarInsn(ALOAD, frame);
            code.visitFieldInsn(GETFIELD, FRAME, "draws", "L" + DRAWS + ";");
            code.visitVarInsn(ALOAD, frame);
            code.visitFieldInsn(GETFIELD, FRAME, "stepKey", "J");
            code.visitVarInsn(ILOAD, particle);
            code.visitMethodInsn(INVOKEVIRTUAL, DRAWS, "turnTo", "(JI)V", false);
        }
        code.visitVarInsn(ALOAD, frame);
        code.visitFieldInsn(GETFIELD, FRAME, "outcomes", "[I");
        code.visitVarInsn(ILOAD, particle);
        code.visitVarInsn(ALOAD, frame);
        code.visitVarInsn(ILOAD, particle);
        code.visitMethodInsn(INVOKESTATIC, CLASS, name(0), METHOD, false);
        code.visitInsn(IASTORE);
        code.visitIincInsn(from, 1);
        code.visitJumpInsn(GOTO, top);
        code.visitLabel(end);
        code.visitInsn(RETURN);
        code.visitMaxs(0, 0);
    }
}
