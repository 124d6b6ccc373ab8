package dev.hoist.kernel;

import java.lang.invoke.MethodHandles;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes a trace tree as a hidden class, which the JVM unloads once nothing refers to its kernel. */
final class Emitter {
    static final String FRAME = "dev/hoist/kernel/Frame";
    static final String DRAWS = "dev/hoist/trace/Draws";

    private static final String CLASS = "dev/hoist/kernel/CompiledKernel";
    private static final String KERNEL = "dev/hoist/kernel/Kernel";
    private static final String CONSTRUCTOR = "(L" + KERNEL + "$Needs;)V";
    /** A population's methods take the frame and a particle, and give an outcome. */
    private static final String METHOD = "(L" + FRAME + ";I)I";

    private static final String SOLO_METHOD = "([D[D[D[D[D)I";

    // The locals of Kernel.run.
    private static final int THE_FRAME = 1;
    private static final int ORDER = 2;
    private static final int FROM = 3;
    private static final int TO = 4;
    private static final int PARTICLE = 5;
    private static final int OUTCOME = 6;
    private static final int BITS_IN_ALL = 7;
    private static final int BITS_IN_ANY = 8;

    private Emitter() {}

    static Kernel compile(TraceTree tree) {
        Schedule population = new Schedule(tree, false);
        Schedule solo = new Schedule(tree, true);
        try {
            return (Kernel) MethodHandles.lookup()
                    .defineHiddenClass(bytecode(population, solo), true)
                    .lookupClass()
                    .getDeclaredConstructor(Kernel.Needs.class)
                    .newInstance(population.needs.withScratch(solo.needs.scratch()));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a kernel could not be loaded", e);
        }
    }

    static byte[] bytecode(Schedule population, Schedule solo) {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, CLASS, null, KERNEL, null);
        MethodVisitor code = writer.visitMethod(0, "<init>", CONSTRUCTOR, null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, KERNEL, "<init>", CONSTRUCTOR, false);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);

        code = writer.visitMethod(0, "runSolo", SOLO_METHOD, null, null);
        call(code, 0, true, 1);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);

        writeLoop(writer.visitMethod(0, "run", "(L" + FRAME + ";[III)I", null, null), population);
        for (Schedule schedule : List.of(population, solo)) {
            for (int i = 0; i < schedule.methods.size(); i++) {
                String descriptor = schedule.solo ? SOLO_METHOD : METHOD;
                code = writer.visitMethod(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, "part" + i, descriptor, null, null);
                new MethodEmitter(code, i, schedule.solo).write(schedule.methods.get(i));
            }
        }
        return writer.toByteArray();
    }

    /** Calls a method on the locals from {@code first} on. */
    static void call(MethodVisitor code, int method, boolean solo, int first) {
        for (int i = 0; i < (solo ? 5 : 2); i++) {
            code.visitVarInsn(solo || i == 0 ? Opcodes.ALOAD : Opcodes.ILOAD, first + i);
        }
        invoke(code, method, solo);
    }

    private static void invoke(MethodVisitor code, int method, boolean solo) {
        code.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS, "part" + method, solo ? SOLO_METHOD : METHOD, false);
    }

    /** The loop is in the class, where the JIT sees one callee and can inline it. */
    private static void writeLoop(MethodVisitor code, Schedule schedule) {
        for (int method : schedule.prelude) {
            code.visitVarInsn(Opcodes.ALOAD, THE_FRAME);
            code.visitInsn(Opcodes.ICONST_0);
            invoke(code, method, false);
            code.visitInsn(Opcodes.POP);
        }
        code.visitInsn(Opcodes.ICONST_M1);
        code.visitVarInsn(Opcodes.ISTORE, BITS_IN_ALL);
        code.visitInsn(Opcodes.ICONST_0);
        code.visitVarInsn(Opcodes.ISTORE, BITS_IN_ANY);
        Label top = new Label();
        code.visitLabel(top);
        writeParticle(code, schedule.draws);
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
        code.visitMaxs(0, 0);
    }

    /** Steps the next particle, and stores its outcome. */
    private static void writeParticle(MethodVisitor code, boolean draws) {
        Label found = new Label();
        code.visitVarInsn(Opcodes.ILOAD, FROM);
        code.visitVarInsn(Opcodes.ISTORE, PARTICLE);
        code.visitVarInsn(Opcodes.ALOAD, ORDER);
        code.visitJumpInsn(Opcodes.IFNULL, found);
        code.visitVarInsn(Opcodes.ALOAD, ORDER);
        code.visitVarInsn(Opcodes.ILOAD, FROM);
        code.visitInsn(Opcodes.IALOAD);
        code.visitVarInsn(Opcodes.ISTORE, PARTICLE);
        code.visitLabel(found);
        if (draws) {
            field(code, "draws", "L" + DRAWS + ";");
            field(code, "stepKey", "J");
            code.visitVarInsn(Opcodes.ILOAD, PARTICLE);
            code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, DRAWS, "turnTo", "(JI)V", false);
        }
        code.visitVarInsn(Opcodes.ALOAD, THE_FRAME);
        code.visitVarInsn(Opcodes.ILOAD, PARTICLE);
        invoke(code, 0, false);
        code.visitVarInsn(Opcodes.ISTORE, OUTCOME);
        field(code, "outcomes", "[I");
        code.visitVarInsn(Opcodes.ILOAD, PARTICLE);
        code.visitVarInsn(Opcodes.ILOAD, OUTCOME);
        code.visitInsn(Opcodes.IASTORE);
    }

    private static void field(MethodVisitor code, String name, String descriptor) {
        code.visitVarInsn(Opcodes.ALOAD, THE_FRAME);
        code.visitFieldInsn(Opcodes.GETFIELD, FRAME, name, descriptor);
    }
}
