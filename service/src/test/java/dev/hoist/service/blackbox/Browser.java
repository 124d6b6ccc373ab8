package dev.hoist.service.blackbox;

import dev.hoist.service.support.Eventually;
import dev.hoist.service.support.Program;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, worked as a user would. Elements are named by CSS selectors. */
final class Browser implements AutoCloseable {
    /** Selenium warns of a DevTools version that it does not know, and these tests use none. */
    private static final Logger SELENIUM = Logger.getLogger("org.openqa.selenium");

    private final ChromeDriver driver;
    private final Path downloads;

    Browser(Path downloads) {
        this.downloads = downloads;
        SELENIUM.setLevel(Level.SEVERE);
        ChromeOptions options = new ChromeOptions()
                .setBinary(Program.needed("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--hide-scrollbars",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost")
                .setExperimentalOption("prefs", Map.of("download.default_directory", downloads.toString()));
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "SEVERE"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(new File(Program.needed("chromedriver")))
                        .build(),
                options);
    }

    /** Loads the page afresh, in a wide window, with the console's pacing of a run turned off. */
    void open(URI page) {
        driver.get("about:blank");
        resize(1400, 900);
        paced(false);
        driver.get(page.toString());
    }

    void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    void paced(boolean paced) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-reduced-motion", "value", paced ? "" : "reduce"))));
    }

    WebElement find(String selector) {
        await(selector + " is there", () -> !texts(selector).isEmpty());
        return driver.findElement(By.cssSelector(selector));
    }

    void click(String selector) {
        find(selector).click();
    }

    /** Replaces the field's text. */
    void type(String selector, String text) {
        find(selector).sendKeys(Keys.chord(Keys.CONTROL, "a"), text);
    }

    WebElement focused() {
        return driver.switchTo().activeElement();
    }

    /** The text of each match that is on show. */
    List<String> texts(String selector) {
        List<?> found = (List<?>) script(
                "return [...document.querySelectorAll(arguments[0])]"
                        + ".filter(e => (e.closest('select') ?? e).checkVisibility()).map(e => e.textContent)",
                selector);
        return found.stream().map(String::valueOf).toList();
    }

    String text(String selector) {
        return String.join("\n", texts(selector));
    }

    void awaitText(String selector, String part) {
        await(selector + " shows " + part, () -> text(selector).contains(part));
    }

    void await(String what, BooleanSupplier condition) {
        try {
            Eventually.holds(what, condition);
        } catch (AssertionError late) {
            throw new AssertionError(
                    "in vain: " + what + "\n" + faults() + "\n" + script("return document.body.innerText"), late);
        }
    }

    /** Returns once what has been received has also been drawn. */
    void awaitFrames() {
        driver.executeAsyncScript(
                "const frame = () => new Promise(requestAnimationFrame); frame().then(frame).then(frame).then(arguments[0])");
    }

    Object script(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    void choose(Path file) {
        driver.findElement(By.id("file")).sendKeys(file.toString());
    }

    /** Presses the button, and returns the file that it saves under this name. */
    String download(String selector, String name) {
        Path file = downloads.resolve(name);
        click(selector);
        await(name + " is saved", () -> file.toFile().length() > 0);
        try {
            String text = Files.readString(file);
            Files.delete(file);
            return text;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Uncaught errors, missing files and breaches of the content policy, since the last call. */
    List<String> faults() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(entry -> !entry.matches("\\S+/v1/\\S+ - Failed to load resource: .* status of 4\\d\\d.*"))
                .toList();
    }

    /** Saves the window as target/screenshots/NAME.png. */
    void screenshot(String name) {
        awaitFrames();
        try {
            Path folder = Files.createDirectories(Path.of("target/screenshots"));
            Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        driver.quit();
    }
}
