package dev.hoist.service;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** A package may use only those before it. */
    private static final String[] ORDER = Stream.of(
                    "errors",
                    "json",
                    "messages",
                    "files",
                    "plot",
                    "metrics",
                    "loops",
                    "store",
                    "postgres",
                    "limits",
                    "catalog",
                    "session",
                    "cluster",
                    "series",
                    "console",
                    "stream",
                    "http",
                    "cli")
            .map(name -> "dev.hoist.service." + name)
            .toArray(String[]::new);

    private static final JavaClasses SERVICE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("test-classes"))
            .importPackages("dev.hoist.service");

    @Test
    void importsFlowOneWay() {
        classes().should().resideInAnyPackage(ORDER).check(SERVICE);
        for (int i = 0; i < ORDER.length - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage(ORDER[i])
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(Arrays.copyOfRange(ORDER, i + 1, ORDER.length))
                    .check(SERVICE);
        }
    }

    @Test
    void onlyTheEnginesPublicApiIsUsed() {
        noClasses()
                .should()
                .dependOnClassesThat(JavaClass.Predicates.resideInAPackage("dev.hoist..")
                        .and(JavaClass.Predicates.resideOutsideOfPackages("dev.hoist", "dev.hoist.service..")))
                .check(SERVICE);
    }

    @Test
    void vertxStaysInTheTransports() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..loops", "..postgres", "..cluster", "..stream", "..http")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..", "io.netty..")
                .check(SERVICE);
    }

    @Test
    void nothingUsesJavaSerialisation() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(java.io.ObjectInputStream.class, java.io.ObjectOutputStream.class)
                .check(SERVICE);
    }

    @Test
    void everyPackageSaysWhatItIsFor() throws IOException {
        assertThat(mainSources().stream().map(Path::getParent).distinct())
                .isNotEmpty()
                .allSatisfy(folder -> assertThat(folder.resolve("package-info.java"))
                        .content()
                        .contains("/**"));
    }

    @Test
    void noClassNameStandsTwice() throws IOException {
        assertThat(mainSources().stream().map(file -> file.getFileName().toString()))
                .isNotEmpty()
                .doesNotHaveDuplicates();
    }

    /** The files of the top-level classes in all modules, which are named as their classes are. */
    private static List<Path> mainSources() throws IOException {
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            List<Path> sources = new ArrayList<>();
            for (Path root : modules.map(module -> module.resolve("src/main/java"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(root)) {
                    files.filter(file -> file.getFileName().toString().matches("\\w+\\.java"))
                            .forEach(sources::add);
                }
            }
            return sources;
        }
    }
}
