"""Makes docs/pictures: each machine beside its stress, its key sketches, and the page. Takes about ten minutes.

Names on the command line choose some. The page needs Chromium and `pip install ".[test]"`.
"""

import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from liftwright.design.machines import MACHINES
from liftwright.outputs.drawings.paper import Paper
from liftwright.pipelines import load, run
from liftwright.pipelines.stages.drawing import drawings_of
from liftwright.pipelines.stages.solids import build_model
from PIL import Image, ImageChops

PICTURES, COMMAND = Path(__file__).parent / "pictures", Path(sys.executable).with_name("liftwright")
HEIGHT = 520  # pixels
WIDTH, MARGIN = 480, 14  # of the key sketches, in mm


def trimmed(path: Path, caption: tuple[int, int]) -> Image.Image:
    picture = Image.open(path).convert("RGB")
    picture.paste("white", (0, 0, *caption))
    picture = picture.crop(ImageChops.invert(picture).getbbox())
    picture.thumbnail((720, HEIGHT), Image.Resampling.LANCZOS)
    return picture


def beside_its_stress(machine: str, folder: str) -> None:
    run(machine, out=folder, progress=print)
    stress = Path(folder, "stress.png")
    subprocess.run([COMMAND, "view", folder, "assembly", "--screenshot", stress], check=True)
    halves = [trimmed(Path(folder, "pictures/assembly.png"), (300, 35)), trimmed(stress, (1100, 60))]
    sheet, left = Image.new("RGB", (sum(image.width + 60 for image in halves), HEIGHT + 20), "white"), 30
    for half in halves:
        sheet.paste(half, (left, (sheet.height - half.height) // 2))
        left += half.width + 60
    sheet.save(PICTURES / f"{machine}.png", optimize=True)


def key_sketches(machine: str) -> None:
    design, sheet, corner = load(machine), Paper(), 0j
    for sketch in drawings_of(design, build_model(design.spec)).sketches().values():
        low, high = sketch.bounds
        if corner.real and corner.real + (high - low).real > WIDTH:
            corner = 1j * (sheet.bounds[0].imag - MARGIN)
        sheet.add(sketch, corner - complex(low.real, high.imag))
        corner += (high - low).real + MARGIN
    (PICTURES / f"{machine}-keys.svg").write_bytes(sheet.svg())


def the_page(folder: str) -> None:
    from playwright.sync_api import sync_playwright

    command = [COMMAND, "serve", "hook-block", "--no-browser"]
    with (
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        try:
            browser = driver.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
            )
            page = browser.new_page(viewport={"width": 1400, "height": 720})
            page.goto(server.stdout.readline())
            page.click("#run")
            page.wait_for_selector("#result .verdict strong", timeout=300_000)
            page.wait_for_selector("#cancel", state="hidden", timeout=300_000)
            page.select_option("#shown", "hook/design-load")
            page.wait_for_selector("#middle.ready .to-peak")
            page.check("#middle >> text=mesh")
            page.wait_for_timeout(1000)
            page.screenshot(path=PICTURES / "page.png")
        finally:
            server.send_signal(signal.SIGINT)


def whole_machine(folder: str) -> None:
    path = Path(folder, "lift.toml")
    subprocess.run([COMMAND, "new", "scissor-lift", path], check=True)
    case = run(path, out=folder, assembly=True, draft=True, part="arm_1", progress=print).cases["assembly/raised"]
    trimmed(Path(folder, str(case.picture)), (1400, 50)).save(PICTURES / "whole-machine.png", optimize=True)


def where_it_slips(folder: str) -> None:
    (case,) = run("bolted-flange", out=folder, progress=print).cases.values()
    trimmed(Path(folder, str(case.slip_picture)), (700, 50)).save(PICTURES / "bolted-flange.png", optimize=True)


for name in sys.argv[1:] or [*(machine for machine in MACHINES if machine != "part"), "page", "bolted-flange", "whole"]:
    with tempfile.TemporaryDirectory() as scratch:
        if name == "page":
            the_page(scratch)
        elif name == "whole":
            whole_machine(scratch)
        elif name == "bolted-flange":
            where_it_slips(scratch)
        else:
            beside_its_stress(name, scratch)
            key_sketches(name)
