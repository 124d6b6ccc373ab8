"""Collects the licence texts of Swagger UI and of the npm packages inside its bundle, which its webjar lacks.

After an upgrade of the webjar, run it with npm on the PATH:

    python3 .ci/swagger_ui_notices.py WEBJAR_VERSION [NPM_VERSION]

NPM_VERSION is for a webjar whose version npm lacks: give the nearest that it has.
"""

import json
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

OUTPUT = Path(__file__).parent.parent / "service/src/main/resources/META-INF/third-party/swagger-ui/PACKAGES.txt"
# The style sheet has these inside it, and the bundle's log does not list them.
IN_THE_STYLE_SHEET = ["normalize.css", "tachyons-sass"]
NOTICE_FILE = re.compile(r"licen[cs]e|notice|copying", re.IGNORECASE)
RULE = "=" * 100


def install(folder: Path, packages: list[str]) -> None:
    options = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--prefix", str(folder)]
    subprocess.run(["npm", "install", *options, *packages], check=True)


def bundled_packages(distribution: Path) -> list[str]:
    log = (distribution / "log.bundle-sizes.swagger-ui.txt").read_text(encoding="utf-8")
    return sorted(set(re.findall(r"([@\w./-]+): [\d.]+ [KM]?B", log)))


def texts(package: Path) -> list[str]:
    """The package's licence and notice files, or else what its manifest says of them."""
    files = sorted(file for file in package.iterdir() if NOTICE_FILE.match(file.name))
    files = [found for file in files for found in (sorted(file.iterdir()) if file.is_dir() else [file])]
    if files:
        return [file.read_text(encoding="utf-8").strip() for file in files]
    manifest = json.loads((package / "package.json").read_text(encoding="utf-8"))
    facts = {key: manifest[key] for key in ("license", "licenses", "author") if key in manifest}
    if not facts.keys() - {"author"}:
        sys.exit(f"{package.name} names no licence")
    return [f"It has no licence file. Its manifest says: {json.dumps(facts, ensure_ascii=False)}"]


def main(webjar_version: str, npm_version: str) -> None:
    users: dict[str, list[str]] = {}
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        modules = folder / "node_modules"
        install(folder, [f"swagger-ui-dist@{npm_version}", f"swagger-ui@^{npm_version}"])
        names = ["swagger-ui-dist", *bundled_packages(modules / "swagger-ui-dist"), *IN_THE_STYLE_SHEET]
        # The bundler adds stand-ins for Node's own modules, and those are not dependencies.
        install(folder, [name for name in names if not (modules / name).is_dir()])
        for name in names:
            for text in texts(modules / name):
                users.setdefault(text, []).append(name)

    with OUTPUT.open("w", encoding="utf-8") as out:
        print(f"Swagger UI {webjar_version} and the packages inside it. Each text follows its packages.", file=out)
        print(f"The packages are those in the bundle's log of swagger-ui-dist {npm_version}.", file=out)
        for text, packages in users.items():
            print("", RULE, *packages, RULE, "", text, sep="\n", file=out)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[-1])
