"""`git pull` changes a checkout's code at once, but installs none of the packages that it gains."""

import re
from pathlib import Path

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
REINSTALL = "Stop JupyterLab, and run the install command in the course's README again."


def missing_packages() -> list[str]:
    """Outside a checkout there are none, since pip installs them with the code."""
    import tomllib  # these would slow every `import course_lib`
    from importlib import metadata

    project = tomllib.loads(PROJECT.read_text("utf-8")) if PROJECT.is_file() else {}
    if project.get("project", {}).get("name") != "stochastic-optimization-course":
        return []
    names = (re.split(r"[^\w.-]", wanted)[0] for wanted in project["project"]["dependencies"])
    return [name for name in names if not any(metadata.distributions(name=name))]
