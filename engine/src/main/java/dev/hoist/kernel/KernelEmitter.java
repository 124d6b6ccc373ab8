package dev.hoist.kernel;

import dev.hoist.trace.Cancellation;
import java.lang.invoke.MethodHandles;
import java.util.List;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes a trace tree as a hidden class, which the JVM unloads once nothing refers to its kernel. */
final class KernelEmitter {
    static final String FRAME = "dev/hoist/kernel/KernelFrame";
    static final String DRAWS = "dev/hoist/trace/KeyedRandom";

    static final String RUNNER = "dev/hoist/trace/RoutineRunner";

    static final String CLASS = "dev/hoist/kernel/CompiledKernel";
    private static final String KERNEL = "dev/hoist/kernel/Kernel";
    private static final String CONSTRUCTOR = "(L" + KERNEL + "$Needs;)V";
    /** A population's methods take the frame and a particle, and give an outcome. */
    private static final String METHOD = "(L" + FRAME + ";I)I";

    private static final String LOOP_METHOD = "(L" + FRAME + ";I[III)I";
    private static final String IN_PLACE_METHOD = "([D[D[D[D[D)I";

    private KernelEmitter() {}

    static Kernel compile(TraceTree tree, Cancellation cancellation) {
        Schedule population = new Schedule(tree, false);
        cancellation.check();
        Schedule inPlace = new Schedule(tree, true);
        byte[] bytecode = bytecode(population, inPlace, cancellation);
        try {
            Kernel kernel = (Kernel) MethodHandles.lookup()
                    .defineHiddenClass(bytecode, true)
                    .lookupClass()
                    .getDeclaredConstructor(Kernel.Needs.class)
                    .newInstance(population.needs.withScratch(inPlace.needs.scratch()));
            kernel.bytecodeLength = bytecode.length;
            kernel.inOnePiece = inPlace.methods.size() == 1;
            return kernel;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a kernel could not be loaded", e);
        }
    }

    static byte[] bytecode(Schedule population, Schedule inPlace, Cancellation cancellation) {

        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, CLASS, null, KERNEL, null);
        MethodVisitor code = writer.visitMethod(0, "<init>", CONSTRUCTOR, null, null);
        code.visitVarInsn(Opcodes.ALOAD, 0);
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, KERNEL, "<init>", CONSTRUCTOR, false);
        code.visitInsn(Opcodes.RETURN);
        code.visitMaxs(0, 0);

        code = writer.visitMethod(0, "runInPlace", IN_PLACE_METHOD, null, null);
        call(code, 0, true, 1);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);

        code = writer.visitMethod(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, "prelude", METHOD, null, null);
        for (int method : population.prelude) {
            call(code, method, false, 0);
            code.visitInsn(Opcodes.POP);
        }
        code.visitInsn(Opcodes.ICONST_0);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);

        writeRun(writer.visitMethod(0, "run", "(L" + FRAME + ";[III)I", null, null));
        for (Schedule schedule : List.of(population, inPlace)) {
            for (int i = 0; i < schedule.methods.size(); i++) {
                cancellation.check();
                boolean loops = i == 0 && !schedule.inPlace;
                String descriptor = loops ? LOOP_METHOD : descriptor(schedule.inPlace);
                code = writer.visitMethod(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, "part" + i, descriptor, null, null);
                new MethodEmitter(
                                code,
                                i,
                                schedule,
                                loops ? new ParticleLoop(code, schedule.draws, schedule.calls) : null)
                        .write(schedule.methods.get(i));
            }
            if (!schedule.resumptions.isEmpty()) {
                ResumeEmitter.write(writer, schedule);
            }
        }
        return writer.toByteArray();
    }

    /** Calls a method on the locals from {@code first} on. */
    static void call(MethodVisitor code, int method, boolean inPlace, int first) {
        loadArguments(code, inPlace, first);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS, "part" + method, descriptor(inPlace), false);
    }

    static void loadArguments(MethodVisitor code, boolean inPlace, int first) {
        for (int i = 0; i < (inPlace ? 5 : 2); i++) {
            code.visitVarInsn(inPlace || i == 0 ? Opcodes.ALOAD : Opcodes.ILOAD, first + i);
        }
    }

    static String descriptor(boolean inPlace) {
        return inPlace ? IN_PLACE_METHOD : METHOD;
    }

    private static void writeRun(MethodVisitor code) {
        code.visitVarInsn(Opcodes.ALOAD, 1);
        code.visitInsn(Opcodes.DUP);
        code.visitInsn(Opcodes.ICONST_0);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS, "prelude", METHOD, false);
        // The 0 that the prelude returns stays on the stack, as the first value of the loop's particle argument.
        code.visitVarInsn(Opcodes.ALOAD, 2);
        code.visitVarInsn(Opcodes.ILOAD, 3);
        code.visitVarInsn(Opcodes.ILOAD, 4);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, CLASS, "part0", LOOP_METHOD, false);
        code.visitInsn(Opcodes.IRETURN);
        code.visitMaxs(0, 0);
    }
}
