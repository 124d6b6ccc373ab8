package dev.hoist.compile;

import static dev.hoist.compile.program.Type.Scalar.BOOL;
import static dev.hoist.compile.program.Type.Scalar.FLOAT;
import static dev.hoist.compile.program.Type.Scalar.INT;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.hoist.compile.graph.CompileLimits;
import dev.hoist.compile.program.DistributionSignature;
import dev.hoist.compile.program.Instruction;
import dev.hoist.compile.program.Operation;
import dev.hoist.compile.program.Program;
import dev.hoist.syntax.SourceError;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Compiles sources for the tests of this package, and checks that each program keeps the interpreter's contract. */
final class Sources {
    static final CompileLimits LIMITS = new CompileLimits(262_144, 200, 100_000, 65_536);

    private static final List<DistributionSignature> DISTRIBUTIONS = List.of(
            new DistributionSignature("gaussian", List.of("mean", "variance"), List.of(FLOAT, FLOAT), FLOAT),
            new DistributionSignature("bernoulli", List.of("p"), List.of(FLOAT), BOOL),
            new DistributionSignature("beta", List.of("a", "b"), List.of(FLOAT, FLOAT), FLOAT),
            new DistributionSignature("poisson", List.of("rate"), List.of(FLOAT), INT),
            new DistributionSignature("uniform_int", List.of("low", "high"), List.of(INT, INT), INT));

    private Sources() {}

    static Program compile(String source) {
        return compile(source, null, LIMITS);
    }

    static Program compile(String source, String entry, CompileLimits limits) {
        Program program = Compiler.compile(source, entry, DISTRIBUTIONS, limits);
        Contract.check(program);
        return program;
    }

    static SourceError refusal(String source) {
        return assertThrows(SourceError.class, () -> compile(source), source);
    }

    /** The valid models of {@code models.zls}, which lines of dashes separate. */
    static List<String> models() {
        return List.of(resource("models.zls").split("\\(\\* -+ \\*\\)\n", -1));
    }

    static String resource(String name) {
        try (InputStream in = Sources.class.getResourceAsStream(name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static <T extends Operation> List<T> operations(Program program, Class<T> kind) {
        return program.body().stream()
                .map(Instruction::operation)
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }
}
