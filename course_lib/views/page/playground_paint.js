// Paints a playground's frames: the pen's marks over the scenery, and the plot of its measures.
const INK = "#22272e";
const GREY = "#858585";
const DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });
const DASHES = [[], [6, 3], [2, 3], [7, 3, 2, 3]];

function numbers(Kind, view) {
  return new Kind(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));
}

// A cleared context with a pixel for each of the screen's, on which `width` units span the canvas.
function cleared(canvas, width) {
  const sizes = [canvas.clientWidth, canvas.clientHeight];
  const [across, down] = sizes.map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const context = canvas.getContext("2d");
  context.resetTransform();
  context.clearRect(0, 0, across, down);
  context.scale(across / width, across / width);
  context.lineJoin = "round";
  return context;
}

function stroke(context, count, place) {
  context.beginPath();
  for (let index = 0, lifted = true; index < count; index++) {
    const [x, y] = place(index);
    const known = Number.isFinite(x + y);
    if (known) lifted ? context.moveTo(x, y) : context.lineTo(x, y);
    lifted = !known;
  }
  context.stroke();
}

function paintScene(canvas, plan, frame, buffers, cursor) {
  const context = cleared(canvas, plan.size[0]);
  const [left, top, width, height] = plan.axes;
  const onCanvas = (x, y) => [left + x * width, top + (1 - y) * height];
  context.save();
  context.clip(new Path2D(`M${left} ${top}h${width}v${height}h${-width}z`));
  for (const mark of frame.marks) {
    const points = numbers(Float32Array, buffers[mark.points]);
    const colors = numbers(Uint8ClampedArray, buffers[mark.colors]);
    const place = (index) => onCanvas(points[2 * index], points[2 * index + 1]);
    const [count, corners] = mark.shape;
    const size = mark.size * plan.point;
    const dip = (index) => {
      const [red, green, blue, opacity] = colors.subarray(4 * index, 4 * index + 4);
      context.fillStyle = `rgba(${red},${green},${blue},${opacity / 255})`;
    };
    dip(0);
    if (mark.kind === "line") {
      Object.assign(context, { strokeStyle: context.fillStyle, lineWidth: size });
      stroke(context, count, place);
    } else if (mark.kind === "text") {
      const font = `${size}px system-ui, sans-serif`;
      Object.assign(context, { font, textAlign: "center", textBaseline: "middle" });
      context.fillText(mark.words, ...place(0));
    } else if (mark.kind === "image") {
      const grid = (canvas.grid ??= document.createElement("canvas"));
      Object.assign(grid, { width: corners, height: count });
      grid.getContext("2d").putImageData(new ImageData(colors, corners), 0, 0);
      context.save();
      context.transform(1, 0, 0, -1, left, top + height); // row 0 is at the bottom
      context.drawImage(grid, 0, 0, width, height);
      context.restore();
    } else {
      for (let index = 0; index < count; index++) {
        if (colors.length > 4) dip(index);
        context.beginPath();
        if (mark.kind === "dots") context.arc(...place(index), size / 2, 0, 2 * Math.PI);
        else for (let at = 0; at < corners; at++) context.lineTo(...place(index * corners + at));
        context.fill();
      }
    }
  }
  context.restore();
  for (const [strokeStyle, lineWidth] of cursor ? [["white", 7], [INK, 3]] : []) {
    Object.assign(context, { strokeStyle, lineWidth }).beginPath();
    context.arc(...onCanvas(...cursor), 8 * plan.point, 0, 2 * Math.PI);
    context.stroke();
  }
}

function ticks(low, high, least = 0) {
  const rough = Math.max((high - low) / 4, least);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((size) => size * unit >= rough);
  const all = Array.from({ length: 6 }, (_, index) => (Math.ceil(low / step) + index) * step);
  return all.filter((tick) => tick <= high);
}

function written(value) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e7)) return Number(value.toPrecision(4)).toExponential();
  return DIGITS.format(value + 0);
}

// The oldest fifth may leave the plot, so that a bad start does not flatten all that follows.
function valueRange(curves, scaled, fixed) {
  let [low, high] = [Infinity, -Infinity];
  for (const [, data] of curves) {
    for (let index = 2 * Math.floor(data.length / 10) + 1; index < data.length; index += 2) {
      const value = scaled(data[index]);
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  if (low > high) [low, high] = [0, 1];
  const margin = Math.max(0.08 * (high - low), 1e-4 * Math.abs(high)) || 1;
  return [low - margin, high + margin].map((end, side) =>
    fixed?.[side] == null ? end : scaled(fixed[side]),
  );
}

function paintPlot(canvas, plan, frame, buffers) {
  const { xlabel, ylabel, ylim, yscale } = plan.chart;
  const curves = frame.curves.map(([name, at]) => [name, numbers(Float64Array, buffers[at])]);
  const context = cleared(canvas, canvas.clientWidth);
  if (!curves.length) return;
  const log = yscale === "log";
  const scaled = log ? Math.log10 : (value) => value;
  let [low, high] = valueRange(curves, scaled, ylim);
  if (log && high - low < 2) [low, high] = [Math.floor(low), Math.ceil(high)];
  const clock = curves[0][1];
  const [first, last] = [clock[0], Math.max(clock.at(-2), clock[0] + 4)];
  const [left, right] = [54, canvas.clientWidth - 27];
  const [top, bottom] = [curves.length > 1 ? 38 : 22, canvas.clientHeight - 32];
  const x = (time) => left + ((right - left) * (time - first)) / (last - first);
  const y = (value) => bottom - ((bottom - top) * (value - low)) / (high - low);
  const write = (words, across, down, textAlign) =>
    Object.assign(context, { textAlign }).fillText(words, across, down);

  const font = "12px system-ui, sans-serif";
  Object.assign(context, { font, textBaseline: "middle", fillStyle: INK, strokeStyle: GREY });
  context.lineWidth = 1;
  context.setLineDash([]);
  context.stroke(new Path2D(`M${left} ${top}V${bottom}H${right}`));
  write(ylabel ?? curves[0][0], 0, 8, "left");
  write(xlabel, (left + right) / 2, bottom + 25, "center");
  for (const tick of ticks(first, last, 1)) write(written(tick), x(tick), bottom + 10, "center");
  for (const tick of ticks(low, high, log ? 1 : 0)) {
    write(written(log ? 10 ** tick : tick), left - 5, y(tick), "right");
  }
  let key = 0;
  curves.forEach(([name, data], number) => {
    Object.assign(context, { strokeStyle: plan.colors[number], lineWidth: 1.8 });
    context.setLineDash(DASHES[number]);
    if (curves.length > 1) {
      context.stroke(new Path2D(`M${key} 24h18`));
      write(name, key + 22, 24, "left");
      key += 30 + context.measureText(name).width;
    }
    context.save();
    context.clip(new Path2D(`M${left} ${top - 2}H${right}V${bottom + 2}H${left}z`));
    const height = (value) => Math.min(Math.max(y(scaled(value)), -999), 999);
    stroke(context, data.length / 2, (at) => [x(data[2 * at]), height(data[2 * at + 1])]);
    context.restore();
  });
  const latest = curves.map(([name, data]) => `${name} ${written(+data.at(-1).toPrecision(5))}`);
  canvas.ariaLabel = `A plot, now at: ${latest.join(", ")}`;
}
