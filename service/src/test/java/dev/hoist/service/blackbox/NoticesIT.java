package dev.hoist.service.blackbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The jar has the licence and the notices of every library that is in it. */
class NoticesIT {
    private static final String FOLDER = "META-INF/third-party/";
    private static final Pattern NOTICE =
            Pattern.compile("(?i)(?!.*\\.class$).*(licen[cs]e|notice|copying|copyright|third.?party|attribution)[^/]*");

    private static ZipFile jar;
    private static List<Library> libraries;

    private record Library(Path file, List<String> entries) {
        /** A Maven repository keeps a jar in the folder ARTIFACT/VERSION. */
        String artifact() {
            return file.getParent().getParent().getFileName().toString();
        }

        String version() {
            return file.getParent().getFileName().toString();
        }

        /** Of Swagger UI's several scripts, only one is shipped. */
        Stream<String> notices() {
            return entries.stream()
                    .filter(NOTICE.asMatchPredicate())
                    .filter(name -> !name.matches(".*/swagger-ui-(es|standalone)-.*"));
        }
    }

    /** A row of the table in README.txt. */
    private record Row(String artifacts, String texts) {
        boolean covers(Library library) {
            return library.artifact().matches(artifacts.replace("*", ".*"));
        }
    }

    /** Finds the libraries by their contents, so as not to depend on the build's own list. */
    @BeforeAll
    static void findTheLibrariesInTheJar() throws IOException {
        jar = new ZipFile(Jar.BUILT.toFile());
        libraries = new ArrayList<>();
        Set<String> unexplained =
                new HashSet<>(names(jar).filter(NoticesIT::mayBeALibrarys).toList());
        for (String element : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (element.endsWith(".jar")) {
                try (ZipFile candidate = new ZipFile(element)) {
                    List<String> entries = names(candidate).toList();
                    if (unexplained.removeAll(new HashSet<>(entries))) {
                        libraries.add(new Library(Path.of(element), entries));
                    }
                }
            }
        }
        assertThat(unexplained)
                .as("code in the jar from no known library")
                .noneMatch(name -> name.matches(".*\\.class|META-INF/.*"));
        assertThat(libraries).map(Library::artifact).contains("asm", "jackson-databind", "uplot", "swagger-ui");
    }

    @AfterAll
    static void close() throws IOException {
        jar.close();
    }

    @Test
    void everyLibraryHasItsLicenceText() throws IOException {
        List<Row> rows = rows();
        for (Library library : libraries) {
            Row row = rows.stream()
                    .filter(candidate -> candidate.covers(library))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(
                            library.artifact() + " is in the jar, and has no row in " + FOLDER + "README.txt"));
            if (row.texts().equals("its own folder")) {
                assertThat(names(jar))
                        .as("the licence of %s", library.artifact())
                        .filteredOn(name -> name.startsWith(FOLDER + library.artifact() + "/LICENSE"))
                        .isNotEmpty();
            } else {
                for (String text : row.texts().split(", ", -1)) {
                    assertThat(read(jar, FOLDER + text)).as(text).isNotBlank();
                }
            }
        }
    }

    @Test
    void everyRowIsOfALibraryInTheJar() throws IOException {
        assertThat(rows()).isNotEmpty().allMatch(row -> libraries.stream().anyMatch(row::covers));
    }

    @Test
    void theNoticesOfALibrarysOwnJarAreKeptUnchanged() throws IOException {
        assertThat(libraries.stream().flatMap(Library::notices)).contains("META-INF/NOTICE");
        for (Library library : libraries) {
            try (ZipFile original = new ZipFile(library.file().toFile())) {
                for (String notice : library.notices().toList()) {
                    String kept = FOLDER + library.artifact() + "/" + notice.substring(notice.lastIndexOf('/') + 1);
                    assertThat(read(jar, kept)).as(kept).isEqualTo(read(original, notice));
                }
            }
        }
    }

    @Test
    void thePackagesInsideSwaggerUiWereListedForThisVersion() throws IOException {
        String version = libraries.stream()
                .filter(library -> library.artifact().equals("swagger-ui"))
                .findFirst()
                .orElseThrow()
                .version();
        assertThat(read(jar, FOLDER + "swagger-ui/PACKAGES.txt")
                        .lines()
                        .findFirst()
                        .orElseThrow())
                .as("the first line that .ci/swagger_ui_notices.py wrote")
                .startsWith("Swagger UI " + version + " ");
    }

    @Test
    void noLibrarysLicenceStandsWhereHoistsWould() {
        assertThat(names(jar).filter(name -> name.matches("(META-INF/)?[^/]+")).filter(NOTICE.asMatchPredicate()))
                .isEmpty();
    }

    /** Most of META-INF is left out, because many jars have the same names there. */
    private static boolean mayBeALibrarys(String name) {
        return name.startsWith("META-INF/resources/") || !name.matches("(META-INF|dev/hoist)/.*");
    }

    private static List<Row> rows() throws IOException {
        return read(jar, FOLDER + "README.txt")
                .lines()
                .map(line -> line.split(" +\\| ", -1))
                .filter(cells -> cells.length == 3)
                .skip(1)
                .map(cells -> new Row(cells[0], cells[2]))
                .toList();
    }

    private static Stream<String> names(ZipFile zip) {
        return zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName);
    }

    private static String read(ZipFile zip, String name) throws IOException {
        ZipEntry entry = zip.getEntry(name);
        assertThat(entry).as("%s in %s", name, zip.getName()).isNotNull();
        try (InputStream in = zip.getInputStream(entry)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
