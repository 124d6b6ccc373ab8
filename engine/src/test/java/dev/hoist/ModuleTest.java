package dev.hoist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The engine on the module path, where the other tests have it on the class path. */
class ModuleTest {
    @Test
    void onlyTheApiIsExported() throws URISyntaxException {
        ModuleDescriptor module = ModuleFinder.of(locationOf(Model.class))
                .find("dev.hoist")
                .orElseThrow()
                .descriptor();
        assertThat(module.exports()).extracting(Object::toString).containsExactly("dev.hoist");
        assertThat(module.opens()).isEmpty();
    }

    @Test
    void anotherModuleRunsAFilterOnKernels(@TempDir Path folder) throws Exception {
        Path descriptor = Files.writeString(folder.resolve("module-info.java"), "module app { requires dev.hoist; }");
        Path source = Files.writeString(folder.resolve("App.java"), """
                package app;
                import dev.hoist.*;
                public class App {
                    public static void main(String[] args) {
                        Model model = Model.compile("let proba m y = x where"
                                + " rec init x = sample (gaussian (0., 1.)) and () = observe (gaussian (x, 1.), y)");
                        for (Method method : Method.values()) {
                            Filter filter = model.newFilter(FilterOptions.builder()
                                    .method(method).quantiles(java.util.List.of(0.9)).build());
                            Posterior last = null;
                            for (int i = 0; i < 19; i++) {
                                last = filter.step(java.util.Map.of("y", 1));
                            }
                            System.out.println(last.compiled() + " " + (Math.abs(last.mean("x") - 0.95) < 0.1));
                        }
                    }
                }
                """);
        List<String> modules = new ArrayList<>();
        for (Class<?> type : List.of(
                Model.class,
                org.apache.commons.math3.special.Gamma.class,
                org.apache.commons.numbers.gamma.Erfc.class,
                org.apache.commons.numbers.fraction.GeneralizedContinuedFraction.class,
                org.apache.commons.numbers.core.Sum.class,
                org.apache.commons.rng.UniformRandomProvider.class,
                org.apache.commons.rng.sampling.ObjectSampler.class,
                org.jspecify.annotations.Nullable.class,
                org.objectweb.asm.ClassWriter.class)) {
            modules.add(locationOf(type).toString());
        }
        String path = String.join(File.pathSeparator, modules);
        String classes = folder.resolve("classes").toString();
        run("javac", "-p", path, "-d", classes, descriptor.toString(), source.toString());
        assertThat(run("java", "-p", path + File.pathSeparator + classes, "-m", "app/app.App")
                        .lines())
                .containsExactly("true true", "true true", "true true");
    }

    private static Path locationOf(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }

    private static String run(String tool, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(0, Path.of(System.getProperty("java.home"), "bin", tool).toString());
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
