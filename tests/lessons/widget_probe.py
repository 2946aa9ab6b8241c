"""Runs inside a lesson's kernel, and works its widgets as a reader would."""

from string import ascii_uppercase
from time import process_time
from unittest.mock import patch

import ipywidgets
from IPython.display import DisplayHandle

PLAYED_STEPS = 40
PATIENT_STEPS = 400  # for a control that acts late, as restarts do
boxes = []
playgrounds = []
redraw_seconds = []


def watch():
    def note(widget):
        if isinstance(widget, ipywidgets.Box):
            boxes.append(widget)
        elif type(widget).__name__ == "PlaygroundWidget":
            playgrounds.append(widget)

    ipywidgets.Widget.on_widget_constructed(note)


def extremes(control):
    if isinstance(control, ipywidgets.ToggleButtons | ipywidgets.Dropdown):
        return list(control._options_values)
    if hasattr(control, "options"):
        return [control._options_values[0], control._options_values[-1]]
    if hasattr(control, "min"):
        return [control.min, control.max]
    if isinstance(control, ipywidgets.Text):
        return ["", "é 1 aa?", ascii_uppercase]
    return [False, True]


def work_new_widgets():
    """Each control goes to its extremes alone, then all go low and all go high together."""
    while playgrounds:
        play_with(playgrounds.pop())
    while boxes:
        children = boxes.pop().children
        controls = [child for child in children if isinstance(child, ipywidgets.ValueWidget)]
        for control in controls:
            default = control.value
            pictures = {redrawn(control, value) for value in [*extremes(control), default]} - {None}
            assert len(pictures) > 1, f"the control {control.description!r} changes nothing"
        for end in (0, -1) if len(controls) > 1 else ():
            for control in controls:
                redrawn(control, extremes(control)[end])
        for button in children:
            if isinstance(button, ipywidgets.Button):
                # `click()` would only log a handler's exception.
                for handler in button._click_handlers.callbacks:
                    assert shown_after(handler, button), f"{button.description!r} draws nothing"


def play_with(playground):
    """A reset repeats the run. Each control and each gesture changes it, with no reset."""
    stage = playground.stage
    start = playground.answer({})[0]["positions"]
    stroke = [[0.3 + 0.02 * step, 0.4] for step in range(9)]

    def frames(moved=None, gestures=(), steps=PLAYED_STEPS):
        touches = [
            (gesture, place)
            for gesture in gestures
            for place in stroke[:: 1 + 3 * (gesture != "drag")]
        ]
        requests = [{"reset": True, "moved": start}, {"moved": moved or {}, "touches": touches}]
        for request in requests + [{"steps": 1}] * steps:
            reply, buffers = playground.answer(request)
            assert "error" not in reply, reply["error"]
            yield buffers

    def differs(one, other):
        return any(first != second for first, second in zip(one, other))

    untouched, gestures = list(frames()), playground.plan["gestures"]
    assert not differs(untouched, frames()), "a reset gives another run"
    for gesture in gestures:
        assert differs(untouched, frames(gestures=[gesture])), f"to {gesture} changes nothing"
    for name, choices in stage.choices.items():
        for position in {0, len(choices) - 1} - {start[name]}:
            assert differs(untouched, frames({name: position})) or any(
                differs(list(frames({}, *trial)), frames({name: position}, *trial))
                for trial in [(gestures, PLAYED_STEPS), ((), PATIENT_STEPS)]
            ), f"{name} = {choices[position]!r} changes nothing"


def redrawn(control, value):
    return shown_after(setattr, control, "value", value)


def shown_after(action, *arguments):
    with patch.object(DisplayHandle, "update") as update:
        started = process_time()
        action(*arguments)
    if not update.called:
        return None
    redraw_seconds.append(process_time() - started)
    return update.call_args.args[0]["image/png"]
