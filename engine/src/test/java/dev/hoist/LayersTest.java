package dev.hoist;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
    private static final List<String> ORDER = Stream.of(
                    ".syntax",
                    ".compile.program",
                    ".compile.graph",
                    ".compile.types",
                    ".compile.inlining",
                    ".compile.scheduling",
                    ".compile",
                    ".trace",
                    ".checking",
                    ".approximation",
                    ".distribution",
                    ".symbolic.expressions",
                    ".symbolic.state",
                    ".symbolic.rules",
                    ".symbolic.methods",
                    ".symbolic.shapes",
                    ".step",
                    ".kernel",
                    ".filter",
                    ".smoothing",
                    ".fitting.constants",
                    ".fitting.likelihood",
                    ".fitting.search",
                    ".fitting")
            .map(suffix -> "dev.hoist" + suffix)
            .toList();
    private static final JavaClasses ENGINE = new ClassFileImporter()
            .importUrl(Model.class.getProtectionDomain().getCodeSource().getLocation());

    /** These two are one layer, on top: a sealed interface and its implementation must name each other. */
    private static final List<String> API = List.of("dev.hoist", "dev.hoist.impl");

    @Test
    void importsFlowOneWay() {
        List<String> all = Stream.concat(ORDER.stream(), API.stream()).toList();
        assertThat(ENGINE).allMatch(type -> all.contains(type.getPackageName()));
        for (int i = 0; i < ORDER.size(); i++) {
            String[] later = all.subList(i + 1, all.size()).toArray(new String[0]);
            noClasses()
                    .that()
                    .resideInAPackage(ORDER.get(i))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(later)
                    .check(ENGINE);
        }
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        assertThat(Stream.concat(ORDER.stream(), API.stream()))
                .allSatisfy(name -> assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                        .exists());
    }

    @Test
    void thePublicPackageHoldsOnlyTheApiAndItsWayIn() {
        assertThat(ENGINE.getPackage("dev.hoist").getClasses())
                .filteredOn(
                        type -> type.isTopLevelClass() && !type.getModifiers().contains(JavaModifier.PUBLIC))
                .extracting(JavaClass::getSimpleName)
                .isSubsetOf("PackageAccess", "package-info");
    }

    @Test
    void theEngineTouchesNeitherFilesNorTheNetwork() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..", "java.net..", "java.nio.file..")
                .check(ENGINE);
    }
}
