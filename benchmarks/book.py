"""Time the book's build beside Sphinx alone, and weigh and time its pages in Chromium."""

import shutil
import sys
import tempfile
import time
from pathlib import Path

import yaml
from playwright.sync_api import sync_playwright

from newtonkit.course.book.chapters import chapter_files
from newtonkit.course.book.site import build
from newtonkit.course.commands.start import start

ROOT = Path(__file__).parents[1]

# Each control goes through its values. A response ends when the browser has painted the frame.
RESPONSES = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const task = () => new Promise((done) => setTimeout(done));
  const times = [];
  for (const input of document.querySelectorAll(".nk-controls input, .nk-controls select")) {
    input.closest(".nk-explore").scrollIntoView({ behavior: "instant" });
    await new Promise((done) => setTimeout(done, 200));
    const count = input.length ?? (input.max ? Number(input.max) + 1 : 2);
    for (let k = 0; k < count; k++) {
      const began = performance.now();
      if (input.type === "checkbox") input.checked = !input.checked;
      else if (input.type === "range") input.value = k;
      else input.selectedIndex = k;
      input.dispatchEvent(new Event("input", { bubbles: true }));
      await frame();
      await task();
      times.push(performance.now() - began);
    }
  }
  return times.sort((a, b) => a - b);
}"""


def seconds_to_build(course: Path) -> float:
    began = time.perf_counter()
    build(course)
    return time.perf_counter() - began


def without_running_code(course: Path) -> float:
    start(course, ROOT)
    config = yaml.safe_load((course / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (course / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    return seconds_to_build(course)


def main(scratch: Path) -> None:
    chromium = shutil.which("chromium") or sys.exit("Chromium is not on PATH.")
    course, peer = scratch / "course", without_running_code(scratch / "peer")
    start(course, ROOT)
    cold = seconds_to_build(course)
    print(f"cold build: {cold:.0f} s, {cold / peer:.1f} times the {peer:.0f} s with no code run")
    print(f"{'page':28}{'rebuild (s)':>12}{'size (MB)':>11}{'median (ms)':>13}{'worst (ms)':>12}")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=chromium, args=quiet).new_page()
        for source in chapter_files(course / "book"):
            source.write_bytes(source.read_bytes() + b"\nOne more sentence.\n")
            rebuild, built = seconds_to_build(course), course / f"_build/html/{source.stem}.html"
            page.goto(built.as_uri())
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready)")
            times = page.evaluate(RESPONSES)
            print(
                f"{source.stem:28}{rebuild:12.1f}{built.stat().st_size / 1e6:11.2f}"
                f"{times[len(times) // 2]:13.0f}{times[-1]:12.0f}"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
