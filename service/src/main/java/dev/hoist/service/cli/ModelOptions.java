package dev.hoist.service.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hoist.CompileException;
import dev.hoist.FilterOptions;
import dev.hoist.Limits;
import dev.hoist.Model;
import dev.hoist.service.catalog.BundledModels;
import dev.hoist.service.errors.Code;
import dev.hoist.service.errors.Refusal;
import dev.hoist.service.files.ParamsFile;
import dev.hoist.service.files.SourceFile;
import dev.hoist.service.json.Json;
import dev.hoist.service.limits.ServiceLimits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which model to use, and with which constants. */
final class ModelOptions {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A .zls file, or the name of a bundled model.")
    private String name = "";

    @Option(names = "--entry", paramLabel = "NAME", description = "The proba to use. Default: the last in the file.")
    private @Nullable String entry;

    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            description = "Override a constant, with a value in JSON. May be repeated.")
    private Map<String, String> params = new LinkedHashMap<>();

    @Option(
            names = "--params",
            paramLabel = "FILE",
            description = "Override constants with those in a JSON file, such as a fit's. --param wins over it.")
    private @Nullable Path paramsFile;

    @Mixin
    private LimitOptions limitOptions = new LimitOptions();

    String name() {
        return name;
    }

    ServiceLimits limits(Terminal terminal) {
        return limitOptions.limits(terminal);
    }

    /** Throws the engine's own exception if the source does not compile. */
    Model compile(Terminal terminal) throws IOException {
        Limits limits = limits(terminal).engine();
        return Model.compile(source(limits), entry, limits);
    }

    /** The same, but the error says which file it is about. */
    Model load(Terminal terminal) throws IOException {
        try {
            return compile(terminal);
        } catch (CompileException e) {
            throw Refusal.of(e).at(name);
        }
    }

    private String source(Limits limits) throws IOException {
        Path file = Path.of(name);
        if (Files.exists(file) && !Files.isDirectory(file)) {
            return SourceFile.read(TickSource.readable(file), limits);
        }
        return BundledModels.source(name)
                .orElseThrow(() -> new Refusal(
                        Code.BAD_OPTION,
                        Refusal.quote(name) + " is neither a file nor a bundled model; those are "
                                + String.join(", ", BundledModels.names())));
    }

    List<Path> paramsFiles() {
        return paramsFile == null ? List.of() : List.of(paramsFile);
    }

    FilterOptions.Builder options() throws IOException {
        FilterOptions.Builder options = FilterOptions.builder();
        if (paramsFile != null) {
            ParamsFile.read(TickSource.readable(paramsFile)).forEach(options::param);
        }
        params.forEach((param, text) -> options.param(param, value(text)));
        return options;
    }

    /** What is not JSON may be a float written as in a model, such as "2.", or else is the case of an enumeration. */
    private static Object value(String text) {
        if (text.matches("[+-]?(\\d+\\.|\\.\\d+)([eE][+-]?\\d+)?")) {
            return Double.parseDouble(text);
        }
        try {
            return Objects.requireNonNullElse(Json.parse(text.getBytes(UTF_8)), text);
        } catch (Refusal notJson) {
            return text;
        }
    }
}
