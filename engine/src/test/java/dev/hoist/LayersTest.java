package dev.hoist;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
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
                    ".distribution",
                    ".symbolic.expressions",
                    ".symbolic.state",
                    ".symbolic.rules",
                    ".symbolic.methods",
                    ".symbolic.shapes",
                    ".step",
                    ".kernel",
                    ".filter",
                    "")
            .map(suffix -> "dev.hoist" + suffix)
            .toList();
    private static final JavaClasses ENGINE = new ClassFileImporter()
            .importUrl(Model.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void importsFlowOneWay() {
        assertThat(ENGINE).allMatch(type -> ORDER.contains(type.getPackageName()));
        for (int i = 0; i + 1 < ORDER.size(); i++) {
            String[] later = ORDER.subList(i + 1, ORDER.size()).toArray(new String[0]);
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
    void theEngineTouchesNeitherFilesNorTheNetwork() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx..", "java.net..", "java.nio.file..")
                .check(ENGINE);
    }
}
