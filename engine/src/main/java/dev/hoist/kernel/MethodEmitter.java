package dev.hoist.kernel;

import dev.hoist.trace.Op;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Writes one method of a kernel. */
final class MethodEmitter {
    static final int FRAME = 0;
    static final int PARTICLE = 1;

    /** A frame's array, and the field with its stride if each particle has a stretch of it. */
    private enum Array {
        ROWS("rows", "rowStride"),
        NEXT_ROWS("nextRows", "nextRowStride"),
        SUMMARIES("summaries", "summaryStride"),
        INPUTS("inputs", ""),
        PARAMETERS("parameters", ""),
        SCRATCH("scratch", ""),
        LOG_WEIGHTS("logWeights", "");

        final String field;
        final String stride;

        Array(String field, String stride) {
            this.field = field;
            this.stride = stride;
        }
    }

    private static final List<Array> IN_PLACE_ARGUMENTS =
            List.of(Array.ROWS, Array.INPUTS, Array.PARAMETERS, Array.SCRATCH, Array.SUMMARIES);

    private final MethodVisitor code;
    private final int method;
    private final boolean inPlace;

    /** Whether the methods that it calls may come back with the step unfinished. */
    private final boolean resumes;
    /** The loop around a population's first method. */
    private final @Nullable ParticleLoop loop;

    private final Label miss = new Label();
    private final Map<Integer, Label> labels = new HashMap<>();
    /** The local that holds each array; the next two hold the particle's offset in it and its stride. */
    private final Map<Array, Integer> arrays = new EnumMap<>(Array.class);

    private int locals;
    private boolean canMiss;

    MethodEmitter(MethodVisitor code, int method, Schedule schedule, @Nullable ParticleLoop loop) {
        this.resumes = method == 0 && !schedule.resumptions.isEmpty();
        this.loop = loop;
        this.locals = loop == null ? 2 : ParticleLoop.LOCALS;
        this.inPlace = schedule.inPlace;
        this.code = code;
        this.method = method;
    }

    void write(List<Statement> statements) {
        if (inPlace) {
            for (int i = 0; i < IN_PLACE_ARGUMENTS.size(); i++) {
                arrays.put(IN_PLACE_ARGUMENTS.get(i), i);
            }
            arrays.put(Array.NEXT_ROWS, 0);
            locals = IN_PLACE_ARGUMENTS.size();
        }
        // The JIT drops the loads that a method does not use.
        for (Array array : inPlace ? new Array[0] : Array.values()) {
            arrays.put(array, locals);
            field(array.field, "[D");
            code.visitVarInsn(Opcodes.ASTORE, locals++);
            if (!array.stride.isEmpty()) {
                field(array.stride, "I");
                code.visitVarInsn(Opcodes.ISTORE, locals + 1);
                locals += 2;
            }
        }
        if (loop != null) {
            loop.begin();
        }
        arrays.forEach((array, local) -> {
            if (!inPlace && !array.stride.isEmpty()) {
                code.visitVarInsn(Opcodes.ILOAD, local + 2);
                code.visitVarInsn(Opcodes.ILOAD, PARTICLE);
                code.visitInsn(Opcodes.IMUL);
                code.visitVarInsn(Opcodes.ISTORE, local + 1);
            }
        });
        statements.forEach(this::write);
        if (canMiss) {
            code.visitLabel(miss);
            push(Kernel.MISS);
            finish();
        }
        if (loop != null) {
            loop.end();
        }
        code.visitMaxs(0, 0);
    }

    /** Ends the particle's step, with its outcome on the stack. */
    private void finish() {
        if (loop == null) {
            code.visitInsn(Opcodes.IRETURN);
        } else {
            loop.next();
        }
    }

    private void write(Statement statement) {
        if (statement instanceof Statement.Compute compute) {
            compute(compute.node());
        } else if (statement instanceof Statement.Guard guard) {
            guard(guard);
        } else if (statement instanceof Statement.Store store) {
            switch (store.target()) {
                case ROW -> element(Array.NEXT_ROWS, store.index());
                case SUMMARY -> element(Array.SUMMARIES, store.index());
                case LOG_WEIGHT -> element(Array.LOG_WEIGHTS, 0);
            }
            load(store.value());
            code.visitInsn(Opcodes.DASTORE);
        } else if (statement instanceof Statement.Label label) {
            code.visitLabel(label(label.label()));
        } else if (statement instanceof Statement.Continue next) {
            KernelEmitter.call(code, next.method(), inPlace, 0);
            if (resumes) {
                ResumeEmitter.call(code, inPlace);
            }
            finish();
        } else if (statement instanceof Statement.Suspend suspend) {
            code.visitIntInsn(Opcodes.SIPUSH, ResumeEmitter.codeOf(suspend.resumption()));
            finish();
        } else {
            push(((Statement.Return) statement).outcome());
            finish();
        }
    }

    private void compute(KernelNode node) {
        Op op = node.op();
        String receiver = op.isDraw() ? KernelEmitter.DRAWS : op.isRoutine() ? KernelEmitter.RUNNER : null;
        if (receiver != null) {
            field(op.isDraw() ? "draws" : "runner", "L" + receiver + ";");
        }
        node.operands.forEach(this::load);
        String descriptor = "(" + "D".repeat(op.arity()) + ")D";
        switch (op) {
            case ADD -> code.visitInsn(Opcodes.DADD);
            case SUBTRACT -> code.visitInsn(Opcodes.DSUB);
            case MULTIPLY -> code.visitInsn(Opcodes.DMUL);
            case DIVIDE -> code.visitInsn(Opcodes.DDIV);
            case REMAINDER -> code.visitInsn(Opcodes.DREM);
            case NEGATE -> code.visitInsn(Opcodes.DNEG);
            default ->
                code.visitMethodInsn(
                        receiver != null ? Opcodes.INVOKEVIRTUAL : Opcodes.INVOKESTATIC,
                        receiver != null
                                ? receiver
                                : "dev/hoist/trace/" + (op.isOnProbabilities() ? "Probabilities" : "Functions"),
                        methodName(op),
                        descriptor,
                        false);
        }
        node.local = locals;
        locals += 2;
        code.visitVarInsn(Opcodes.DSTORE, node.local);
        if (node.scratch >= 0) {
            element(Array.SCRATCH, node.scratch);
            code.visitVarInsn(Opcodes.DLOAD, node.local);
            code.visitInsn(Opcodes.DASTORE);
        }
    }

    /** The name of the method that computes an operation: {@code logGamma} for {@code LOG_GAMMA}. */
    private static String methodName(Op op) {
        StringBuilder name = new StringBuilder(op.name().toLowerCase(Locale.ROOT));
        for (int i = name.indexOf("_"); i >= 0; i = name.indexOf("_")) {
            name.deleteCharAt(i).setCharAt(i, Character.toUpperCase(name.charAt(i)));
        }
        return name.toString();
    }

    private void guard(Statement.Guard guard) {
        guard.reads().forEach(this::load);
        Op op = guard.condition().op();
        if (!op.isComparison()) {
            code.visitInsn(Opcodes.DCONST_0);
        }
        // With NaN this leaves 1, so that each comparison is false, as it is in the interpreter.
        code.visitInsn(Opcodes.DCMPG);
        boolean expected = guard.expected();
        int leave = switch (op) {
            case LESS -> expected ? Opcodes.IFGE : Opcodes.IFLT;
            case LESS_OR_EQUAL -> expected ? Opcodes.IFGT : Opcodes.IFLE;
            case EQUAL -> expected ? Opcodes.IFNE : Opcodes.IFEQ;
            default -> expected ? Opcodes.IFEQ : Opcodes.IFNE;
        };
        canMiss |= guard.label() < 0;
        code.visitJumpInsn(leave, guard.label() < 0 ? miss : label(guard.label()));
    }

    private Label label(int number) {
        return labels.computeIfAbsent(number, unused -> new Label());
    }

    private void load(KernelNode node) {
        if (node.op() == Op.CONSTANT) {
            code.visitLdcInsn(node.entry.constant());
        } else if (!node.isSource() && node.method == method) {
            code.visitVarInsn(Opcodes.DLOAD, node.local);
        } else {
            switch (node.op()) {
                case ROW -> element(Array.ROWS, node.entry.a());
                case INPUT -> element(Array.INPUTS, node.entry.a());
                case PARAMETER -> element(Array.PARAMETERS, node.entry.a());
                default -> element(Array.SCRATCH, node.scratch);
            }
            code.visitInsn(Opcodes.DALOAD);
        }
    }

    /** Pushes the array and the index of one of the particle's numbers. */
    private void element(Array array, int index) {
        int local = Objects.requireNonNull(arrays.get(array));
        code.visitVarInsn(Opcodes.ALOAD, local);
        if (array == Array.LOG_WEIGHTS) {
            code.visitVarInsn(Opcodes.ILOAD, PARTICLE);
            return;
        }
        push(index);
        if (!inPlace && !array.stride.isEmpty()) {
            code.visitVarInsn(Opcodes.ILOAD, local + 1);
            code.visitInsn(Opcodes.IADD);
        }
    }

    private void field(String name, String descriptor) {
        code.visitVarInsn(Opcodes.ALOAD, FRAME);
        code.visitFieldInsn(Opcodes.GETFIELD, KernelEmitter.FRAME, name, descriptor);
    }

    private void push(int value) {
        if (value >= -1 && value <= 5) {
            code.visitInsn(Opcodes.ICONST_0 + value);
        } else if (value <= Short.MAX_VALUE) {
            code.visitIntInsn(value <= Byte.MAX_VALUE ? Opcodes.BIPUSH : Opcodes.SIPUSH, value);
        } else {
            code.visitLdcInsn(value);
        }
    }
}
