package dev.hoist.service.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hoist.service.blackbox.Jar;
import japicmp.cli.JApiCli;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiCompatibilityChangeType;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that uses a release's package {@code dev.hoist} still links and still compiles, by japicmp's rules. */
class PublicApiCheck {
    /** No program can implement a sealed interface, so these are harmless in one. */
    private static final Set<JApiCompatibilityChangeType> BREAK_ONLY_IMPLEMENTERS = Set.of(
            JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE,
            JApiCompatibilityChangeType.METHOD_NEW_DEFAULT,
            JApiCompatibilityChangeType.METHOD_ABSTRACT_NOW_DEFAULT);

    @ParameterizedTest(name = "{0}")
    @MethodSource(Release.ALL)
    void thePublicPackageIsBinaryAndSourceCompatible(Release release) throws IOException, ClassNotFoundException {
        List<JApiClass> types = compare(release.jar(), Jar.BUILT);
        assertThat(types)
                .map(JApiClass::getFullyQualifiedName)
                .contains("dev.hoist.Model", "dev.hoist.Filter")
                .allMatch(name -> name.matches("dev\\.hoist\\.[^.]+"));

        List<String> breaks = new ArrayList<>();
        try (URLClassLoader released = loader(release.jar());
                URLClassLoader today = loader(Jar.BUILT)) {
            for (JApiClass type : types) {
                if (type.getOldClass().isEmpty()) {
                    continue;
                }
                String name = type.getFullyQualifiedName();
                Class<?> old = released.loadClass(name);
                breaks.addAll(breaks(type, old.isSealed()));
                // japicmp does not look at sealing. An enum is sealed or final by whether its constants have bodies.
                boolean wasOpen = !old.isSealed() && !old.isEnum() && !Modifier.isFinal(old.getModifiers());
                if (wasOpen
                        && type.getNewClass().isPresent()
                        && today.loadClass(name).isSealed()) {
                    breaks.add(name + ": now sealed");
                }
            }
        }
        assertThat(breaks).as("the changes that break a program").isEmpty();
    }

    private static URLClassLoader loader(Path jar) throws IOException {
        return new URLClassLoader(new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
    }

    private static List<JApiClass> compare(Path released, Path today) {
        Options options = Options.newDefault();
        options.setAccessModifier(AccessModifier.PROTECTED);
        options.addIncludeFromArgument(Optional.of("dev.hoist"), true);
        options.setClassPathMode(JApiCli.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(Optional.of(released.toString()));
        options.setNewClassPath(Optional.of(today.toString()));
        return new JarArchiveComparator(JarArchiveComparatorOptions.of(options))
                .compare(
                        new JApiCmpArchive(released.toFile(), "released"), new JApiCmpArchive(today.toFile(), "today"));
    }

    private static List<String> breaks(JApiClass type, boolean sealed) {
        Map<JApiCompatibility, String> parts = new LinkedHashMap<>();
        parts.put(type, "");
        parts.put(type.getSuperclass(), " (its superclass)");
        type.getInterfaces().forEach(parent -> parts.put(parent, " implements " + parent.getFullyQualifiedName()));
        type.getConstructors().forEach(constructor -> parts.put(constructor, " (a constructor)"));
        type.getMethods().forEach(method -> parts.put(method, "." + method.getName() + "()"));
        type.getFields().forEach(field -> parts.put(field, "." + field.getName()));

        List<String> breaks = new ArrayList<>();
        parts.forEach((part, name) -> part.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .map(JApiCompatibilityChange::getType)
                .filter(change -> !(sealed && BREAK_ONLY_IMPLEMENTERS.contains(change)))
                .forEach(change -> breaks.add(type.getFullyQualifiedName() + name + ": " + change)));
        return breaks;
    }
}
