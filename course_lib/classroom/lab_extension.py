"""A Jupyter server extension that `course lab` loads, for the sake of the lessons' widgets."""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
OUR_CONTROLS = "Run this cell to get controls"


def forget_controls(model: dict[str, Any], **_context: Any) -> None:
    """Controls die with their kernel, and would reopen as an error. Save only their text."""
    if model.get("type") != "notebook" or "widgets" in model["content"].get("metadata", {}):
        return
    for cell in model["content"].get("cells", []):
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "".join(data.get("text/plain", "")).startswith(OUR_CONTROLS):
                data.pop(WIDGET_VIEW, None)


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(forget_controls)
    settings, key = server.web_app.settings, "kernel_websocket_connection_class"

    class PromptConnection(settings[key]):  # type: ignore[misc, valid-type]
        def connect(self) -> Any:
            """By default TCP holds a small message back for 40 ms, which a playground shows."""
            self.websocket_handler.set_nodelay(True)
            return super().connect()

    settings[key] = PromptConnection


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
