// A playground's controls. One request is on its way at a time, and the kernel sends only a few
// frames beyond the last that we have seen, so a slow browser or a busy kernel builds no queue.
const SPEEDS = [1 / 40, 1 / 10, 1 / 4, 1 / 2, 1, 2, 4, 10, 25];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const REPORT_EVERY = 8; // frames
const REQUEST_MS = 50; // at least, between requests: each makes JupyterLab redraw its status
const PLOT_MS = 120; // between paintings of the plot, in play
const PATIENCE_MS = 3000;
const WAITING =
  "Waiting for Python, which may be busy with another cell. If it was restarted, run this cell again.";

// Saving, running the cell and leaving it are the notebook's business. Other keys are ours.
function isOurs({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  return !(ctrlKey || metaKey || altKey || key === "Escape" || (shiftKey && key === "Enter"));
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// A checkbox, radio buttons or a slider. Returns a function that shows a position.
function addControl(parent, name, choices, moved) {
  const label = name.replaceAll("_", " ");
  if (choices.every((choice) => typeof choice === "boolean")) {
    const row = add(parent, "label", { className: "row" });
    const oninput = () => moved(Math.max(choices.indexOf(box.checked), 0));
    const box = add(row, "input", { type: "checkbox", oninput });
    row.append(label);
    return (position) => (box.checked = choices[position]);
  }
  const row = add(parent, "div", { className: "row" });
  add(row, "span", { textContent: label });
  if (!choices.every(Array.isArray)) {
    Object.assign(row, { role: "radiogroup", ariaLabel: label });
    const group = `course-${Math.random()}`;
    const buttons = choices.map((choice, position) => {
      const option = add(row, "label");
      const oninput = () => moved(position);
      const button = add(option, "input", { type: "radio", name: group, oninput });
      option.append(` ${choice}`);
      return button;
    });
    return (position) => (buttons[position].checked = true);
  }
  const slider = add(row, "input", { type: "range", max: choices.length - 1, ariaLabel: label });
  const readout = add(row, "span", { className: "value" });
  const show = (position) => {
    slider.value = position;
    slider.ariaValueText = readout.textContent = choices[position][0];
  };
  slider.oninput = () => {
    show(slider.valueAsNumber);
    moved(slider.valueAsNumber);
  };
  return show;
}

// Turns the mouse, a finger and the keys into `touch(gesture, place)`.
function listen(canvas, plan, touch, showCursor) {
  const [left, top, width, height] = plan.axes;
  const inside = (place) => place.every((part) => part >= 0 && part < 1);
  const placeOf = ({ clientX, clientY }) => {
    const box = canvas.getBoundingClientRect();
    const zoom = plan.size[0] / box.width;
    const [x, y] = [(clientX - box.left) * zoom, (clientY - box.top) * zoom];
    return [(x - left) / width, 1 - (y - top) / height];
  };
  const apart = (a, b) => Math.hypot((a[0] - b[0]) * width, (a[1] - b[1]) * height) / plan.point;
  const drag = (from, to) => {
    const pieces = Math.ceil(apart(from, to) / 2) || 1; // a quick stroke must leave no gaps
    for (let piece = 0; piece <= pieces; piece++) {
      const place = from.map((part, axis) => part + ((to[axis] - part) * piece) / pieces);
      if (inside(place)) touch("drag", place);
    }
  };
  let pressed = null;
  let dragged = false;
  canvas.onpointerdown = (event) => {
    if (event.button) return;
    [pressed, dragged] = [placeOf(event), false];
    canvas.setPointerCapture(event.pointerId);
    showCursor(null);
    touch("point", inside(pressed) ? pressed : null);
  };
  canvas.onpointermove = (event) => {
    const place = placeOf(event);
    touch("point", inside(place) ? place : null);
    if (pressed && (dragged ||= apart(pressed, place) > 5)) {
      drag(pressed, place);
      pressed = place;
    }
  };
  canvas.onpointerup = () => {
    if (pressed && !dragged && inside(pressed)) touch("click", pressed);
    pressed = null;
  };
  canvas.onpointerleave = canvas.onpointercancel = canvas.onblur = () => {
    pressed = null;
    showCursor(null);
    touch("point", null);
  };
  let cursor = [0.5, 0.5];
  canvas.addEventListener("keydown", (event) => {
    if (!isOurs(event)) return;
    const [arrow, from] = [ARROWS[event.key], cursor];
    if (arrow) {
      const stride = [(0.04 * height) / width, 0.04];
      cursor = from.map((it, axis) => Math.min(Math.max(it + stride[axis] * arrow[axis], 0), 0.999));
      touch("point", cursor);
      if (event.shiftKey) drag(from, cursor);
    } else if (event.key === "Enter") {
      touch("click", cursor);
    } else {
      return;
    }
    showCursor(cursor);
    event.preventDefault();
  });
}

function layOut(el, plan) {
  const root = add(el, "div", { className: "course-playground" });
  const [across, down] = plan.size;
  const scene = add(root, "div", { className: "scene" });
  scene.style.flex = `3 1 ${Math.round((330 * across) / down)}px`;
  scene.style.maxWidth = `${Math.round((440 * across) / down)}px`;
  const title = add(scene, "p", { className: "title" });
  const canvas = add(scene, "canvas", { tabIndex: 0, role: "application", ariaLabel: plan.alt });
  canvas.style.cssText = `aspect-ratio: ${across} / ${down}; background: url(${plan.picture}) 0 0 / 100% 100%`;
  if (plan.gestures.length) canvas.style.cursor = "crosshair";
  if (plan.gestures.some((gesture) => gesture !== "click")) canvas.style.touchAction = "none";
  const keys = { point: "", click: ", Enter clicks", drag: ", Shift and arrows drag" };
  const more = plan.gestures.map((gesture) => keys[gesture]).join("");
  const hint = `${plan.hint} Keys: Space plays${plan.gestures.length ? ", arrows point" : ""}${more}.`;
  canvas.ariaDescription = add(scene, "p", { className: "hint", textContent: hint }).textContent;
  const side = add(root, "div", { className: "side" });
  const panel = add(side, "div");
  const plot = add(side, "canvas", { className: "plot", role: "img" });
  const bar = add(panel, "div", { className: "row" });
  const [play, step, reset] = ["Play", "Step", "Reset"].map((name) =>
    add(bar, "button", { textContent: name, className: name.toLowerCase(), type: "button" }),
  );
  const counter = add(bar, "span", { className: "counter" });
  const note = add(side, "p", { className: "hint", role: "status" });
  const notice = add(scene, "pre", { className: "notice", role: "alert" });
  return { root, title, canvas, panel, plot, play, step, reset, counter, note, notice };
}

function render(model, el) {
  const plan = model.get("plan");
  const parts = layOut(el, plan);
  const { root, title, canvas, panel, plot, play, step, reset, counter, note, notice } = parts;
  const blank = () => ({ moved: {}, touches: [], steps: 0 });
  let wish = blank(); // what has happened since the last request
  let [playing, inSight, speed] = [false, false, plan.speed];
  let [asked, askedAt, toldSpeed, reported, latest] = [null, -Infinity, 0, 0, 0];
  let [shown, stale, plottedAt, cursor, ticket, impatience] = [null, false, 0, null, 0, 0];

  const pace = () => (playing && inSight && !document.hidden ? speed : 0);
  const wake = () => (ticket ||= requestAnimationFrame(tick));
  const want = (change) => {
    change((wish ??= blank()));
    queueMicrotask(tell); // once the whole of this event is in the wish
  };
  const repaint = () => {
    stale = true;
    wake();
  };
  function setPlaying(on) {
    playing = on;
    play.textContent = on ? "Pause" : "Play";
    repaint();
  }

  // A frame is lost if the connection drops. So ask again, for nothing new, and ever more rarely.
  function expectFrame(patience = PATIENCE_MS) {
    clearTimeout(impatience);
    if (!asked && !toldSpeed) return;
    impatience = setTimeout(() => {
      say(notice, WAITING);
      ask(blank(), 2 * patience);
    }, patience);
  }

  function ask(request, patience) {
    asked = 1 + Math.random(); // tells our reply from an older one, and from another view's
    if (pace() || toldSpeed) request.speed = toldSpeed = pace();
    model.send({ ...request, from: asked, seen: patience ? 0 : latest });
    reported = latest;
    expectFrame(patience);
  }

  function tell() {
    if (asked || !(wish || pace() !== toldSpeed)) return;
    if (performance.now() - askedAt < REQUEST_MS) return wake();
    ask(wish ?? blank());
    [wish, askedAt] = [null, performance.now()];
  }

  function tick(now) {
    ticket = 0;
    tell();
    if (pace() && latest - reported >= REPORT_EVERY) model.send({ seen: (reported = latest) });
    if (stale && shown && inSight) {
      stale = false;
      paintScene(canvas, plan, ...shown, cursor);
      if (playing && now - plottedAt < PLOT_MS) return;
      paintPlot(plot, plan, ...shown);
      plottedAt = now;
    }
  }

  function receive(frame, buffers) {
    if (frame.to === asked) asked = null;
    if (notice.textContent === WAITING) say(notice, "");
    latest = frame.number;
    // A frame from before our request may not know that it has been reset, or given a city.
    if (!asked && (frame.error || frame.finished)) {
      toldSpeed = 0;
      if (playing && !wish?.reset && !(frame.finished && wish?.touches.length)) setPlaying(false);
    }
    if (!asked) expectFrame();
    // Only a step that works, or a reset, clears an error: a stray move of the mouse must not.
    if (frame.error || frame.steps !== shown?.[0].steps || !frame.steps) {
      say(notice, frame.error ?? "");
    }
    say(counter, `step ${DIGITS.format(frame.steps)}`);
    for (const [name, position] of Object.entries(frame.positions)) {
      if (asked || wish || position === positions[name]) continue; // a hand may be on it
      shows[name]((positions[name] = position));
    }
    if (frame.marks) {
      shown = [frame, buffers];
      say(title, frame.title);
      say(note, frame.note);
    }
    repaint();
  }

  function say(element, words) {
    if (element.textContent !== words) element.textContent = words;
  }

  function touch(gesture, place) {
    if (!plan.gestures.includes(gesture)) return;
    if (gesture === "click" && shown?.[0].finished) setPlaying(true); // it may give it more to do
    want((it) => {
      if (gesture === "point") it.touches = it.touches.filter(([kind]) => kind !== "point");
      it.touches.push([gesture, place]);
    });
  }

  play.onclick = () => {
    if (!playing && shown?.[0].finished) reset.onclick();
    setPlaying(!playing);
  };
  step.onclick = () => {
    setPlaying(false);
    want((it) => it.steps++);
  };
  reset.onclick = () => want((it) => Object.assign(it, { reset: true, touches: [], steps: 0 }));
  const speeds = SPEEDS.map((factor) => [`${written(+(factor * plan.speed).toPrecision(3))}/s`]);
  const setSpeed = (position) => {
    speed = SPEEDS[position] * plan.speed;
    wake();
  };
  addControl(panel, "speed", speeds, setSpeed)(SPEEDS.indexOf(1));
  const [shows, positions] = [{}, {}];
  for (const { name, choices } of plan.controls) {
    const moved = (at) => want((it) => (it.moved[name] = positions[name] = at));
    shows[name] = addControl(panel, name, choices, moved);
  }
  if (plan.gestures.length) {
    listen(canvas, plan, touch, (place) => {
      cursor = place;
      repaint();
    });
  }
  canvas.addEventListener("keydown", (event) => {
    if (event.key !== " " || !isOurs(event)) return;
    event.preventDefault();
    play.onclick();
  });

  // JupyterLab takes a key unless the very element that has the focus says no, beforehand.
  const claim = (event) => {
    if (!root.contains(event.target)) return;
    event.target.toggleAttribute("data-lm-suppress-shortcuts", isOurs(event));
  };
  addEventListener("keydown", claim, true);
  const hideOrShow = () => playing && ask(blank()); // a hidden page has no ticks
  document.addEventListener("visibilitychange", hideOrShow);

  const sight = new IntersectionObserver((entries) => {
    inSight = entries.at(-1).isIntersecting;
    repaint();
  });
  const size = new ResizeObserver(repaint);
  for (const observer of [sight, size]) observer.observe(root);
  model.on("msg:custom", receive);
  wake();
  return () => {
    for (const observer of [sight, size]) observer.disconnect();
    removeEventListener("keydown", claim, true);
    document.removeEventListener("visibilitychange", hideOrShow);
    model.off("msg:custom", receive);
    cancelAnimationFrame(ticket);
    clearTimeout(impatience);
  };
}

export default () => {
  let views = 0;
  return {
    render({ model, el }) {
      const stop = render(model, el);
      views++;
      return () => {
        stop();
        if (!--views) model.send({ gone: true });
      };
    },
  };
};
