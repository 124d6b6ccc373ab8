package dev.hoist.kernel;

import dev.hoist.trace.Cancellation;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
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

    /**
     * ASM keeps what it computed a method's frames from until the class is done, which is megabytes for a long kernel.
     * So each later part is written in a class of its own, and copied.
     */
    private static final int PARTS_WRITTEN_DIRECTLY = 16;

    /** A kernel's class file, and what its instance must be told. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Written(byte[] bytecode, Kernel.Needs needs, boolean inOnePiece) {}

    private KernelEmitter() {}

    static Kernel compile(TraceTree tree, Cancellation cancellation) {
        Written written = write(tree, cancellation);
        try {
            Kernel kernel = (Kernel) MethodHandles.lookup()
                    .defineHiddenClass(written.bytecode, true)
                    .lookupClass()
                    .getDeclaredConstructor(Kernel.Needs.class)
                    .newInstance(written.needs);
            kernel.bytecodeLength = written.bytecode.length;
            kernel.inOnePiece = written.inOnePiece;
            return kernel;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("a kernel could not be loaded", e);
        }
    }

    /** A schedule takes several times the tree's memory, so only one is alive at a time. */
    static Written write(TraceTree tree, Cancellation cancellation) {
        ClassWriter writer = newClass();
        Kernel.Needs needs = writePopulation(writer, new Schedule(tree, false), cancellation);
        Schedule inPlace = new Schedule(tree, true);
        writeParts(writer, inPlace, cancellation);
        return new Written(
                writer.toByteArray(), needs.withScratch(inPlace.needs.scratch()), inPlace.methods.size() == 1);
    }

    private static Kernel.Needs writePopulation(ClassWriter writer, Schedule population, Cancellation cancellation) {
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
        writeParts(writer, population, cancellation);
        return population.needs;
    }

    private static void writeParts(ClassWriter writer, Schedule schedule, Cancellation cancellation) {
        for (int i = 0; i < schedule.methods.size(); i++) {
            cancellation.check();
            if (i < PARTS_WRITTEN_DIRECTLY) {
                writePart(writer, schedule, i);
            } else {
                ClassWriter apart = newClass();
                writePart(apart, schedule, i);
                copyMethods(apart, writer);
            }
        }
        if (!schedule.resumptions.isEmpty()) {
            ResumeEmitter.write(writer, schedule);
        }
    }

    private static void writePart(ClassWriter writer, Schedule schedule, int part) {
        boolean loops = part == 0 && !schedule.inPlace;
        String descriptor = loops ? LOOP_METHOD : descriptor(schedule.inPlace);
        MethodVisitor code =
                writer.visitMethod(Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC, "part" + part, descriptor, null, null);
        new MethodEmitter(code, part, schedule, loops ? new ParticleLoop(code, schedule.draws, schedule.calls) : null)
                .write(schedule.methods.get(part));
    }

    private static ClassWriter newClass() {
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        writer.visit(Opcodes.V17, Opcodes.ACC_FINAL, CLASS, null, KERNEL, null);
        return writer;
    }

    /** Copies them with the frames that they have. */
    private static void copyMethods(ClassWriter from, ClassWriter to) {
        ClassVisitor copier = new ClassVisitor(Opcodes.ASM9) {
            @Override
            public MethodVisitor visitMethod(
                    int access,
                    String name,
                    String descriptor,
                    @Nullable String signature,
                    String @Nullable [] thrown) {
                return to.visitMethod(access, name, descriptor, signature, thrown);
            }
        };
        to.setFlags(0);
        new ClassReader(from.toByteArray()).accept(copier, 0);
        to.setFlags(ClassWriter.COMPUTE_FRAMES);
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
