"""`new`: a design file to start from."""

import json
import os
from pathlib import Path

from ..design.errors import refusal, suggest
from ..design.machines import EXAMPLES, MACHINES


def new_design(machine: str, file: str | None) -> list[Path]:
    if machine not in MACHINES:
        raise refusal("MACHINE", f'"{machine}" is not a known machine', suggest(machine, MACHINES))
    path = Path(file or f"{machine}.toml")
    if not path.name:
        raise refusal("FILE", f'"{file}" is not a file\'s name', f"Give one like {machine}.toml")
    files = {path: (EXAMPLES / f"{machine}.toml").read_text(encoding="utf-8")}
    if machine == "part":
        script = (
            path.with_name(f"{path.stem}.py" if path.suffix != ".py" else "lug_script.py") if file else Path("lug.py")
        )
        files[path] = files[path].replace('"lug.py"', json.dumps(script.name, ensure_ascii=False))
        files[script] = (EXAMPLES / "lug.py").read_text(encoding="utf-8")
    for target in files:
        if os.path.lexists(target):
            raise refusal("", "already exists, and is never overwritten", "Choose another name", str(target))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for target, text in files.items():
            with target.open("x", encoding="utf-8") as opened:
                opened.write(text)
    except OSError as error:
        raise refusal("", f"cannot be written ({error.strerror})", "Choose another place", str(path)) from None
    return list(files)
