// The 3D view. Plotly draws it on the screen; for paper, and where there is no WebGL, the same lines are
// projected into an SVG, since a WebGL canvas may print blank.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const [plot, flat, pickState, pickValue, scaleBox] = ["plot", "flat", "state", "value", "scale"].map(byId);
  const MOVEMENT = "displacement", SHIFTS = ["ux", "uy", "uz"], AXES = [0, 1, 2];
  const SIGNED = ["#2140a8", "#5f8fdb", "#a0a0a0", "#e58456", "#b2182b"];
  const SIZE = ["#440154", "#3b528b", "#21918c", "#5ec962", "#d8b700"];
  const GHOST = "#c8c8c8", INK = "#222222", SHADES = 32;

  const unpack = (text) => new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  const peak = (values) => values.reduce((most, one) => Math.max(most, Math.abs(one)), 0);
  const figure = (value, digits = 4) => String(Number(value.toPrecision(digits)));
  // Plotly reads a few tags in its labels.
  const literal = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => AXES.map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
  const unit = (a) => a.map((part) => part / (Math.hypot(...a) || 1));
  const vector = (o) => [o.x, o.y, o.z];

  function bounds(columns) {
    return columns.map((one) => [one.reduce((a, b) => Math.min(a, b)), one.reduce((a, b) => Math.max(a, b))]);
  }

  for (const shape of scene.shapes) {
    shape.points = shape.points.map((text, i) => Array.from(unpack(text), (part) => part + shape.origin[i]));
  }
  const whole = bounds(AXES.map((i) => scene.shapes.flatMap((shape) => shape.points[i])));
  const size = Math.max(...whole.map(([low, high]) => high - low));
  const isPlane = whole[1][1] - whole[1][0] < 1e-6 * size;
  const isFlat = isPlane && !scene.states.some((state) => state.values.uy);
  const home = { eye: isFlat ? { x: 0, y: -2.1, z: 0.05 } : { x: -0.6, y: -1.85, z: 0.85 }, up: { x: 0, y: 0, z: 1 } };
  let camera = home, shown;

  function read(state) {
    const shape = scene.shapes[state.shape];
    const values = Object.fromEntries(Object.entries(state.values).map(([key, text]) => [key, unpack(text)]));
    const shifts = SHIFTS.map((key) => values[key] || new Float32Array(shape.points[0].length));
    const moved = shifts[0].map((_, row) => Math.hypot(...shifts.map((one) => one[row])));
    return { state, shape, shifts, values: { [MOVEMENT]: moved, ...values } };
  }

  // A round number that makes the movement plain. One that is plain already is drawn true.
  function naturalScale({ state, values }) {
    const wanted = (0.05 * size) / (peak(values[MOVEMENT]) || 0.05 * size);
    return wanted < 1 && !state.mode ? 1 : Number(wanted.toPrecision(1));
  }

  function arrange(found) {
    const name = pickValue.value, colour = found.values[name], most = peak(colour) || 1;
    const scale = Number.isFinite(scaleBox.valueAsNumber) ? scaleBox.valueAsNumber : naturalScale(found);
    return {
      ...found, name, colour, scale,
      deformed: found.shape.points.map((one, i) => one.map((part, row) => part + scale * found.shifts[i][row])),
      unit: found.state.mode ? "" : scene.units[name] || scene.units.ux,
      range: [name === MOVEMENT ? 0 : -most, most],
      palette: name === MOVEMENT ? SIZE : SIGNED,
    };
  }

  // One entry for each row of each line, and then one for the gap after the line.
  function withGaps(shape, entry, gap) {
    const out = [];
    shape.member.forEach((member, line) => {
      for (let row = shape.first[line]; row < shape.first[line + 1]; row++) out.push(entry(row, member));
      out.push(gap);
    });
    return out;
  }

  function traces({ shape, deformed, colour, name, unit, range, palette }) {
    const lines = (points) => {
      const [x, y, z] = points.map((one) => withGaps(shape, (row) => one[row], null));
      return { type: "scatter3d", mode: "lines", x, y, z };
    };
    const label = (row, member) => `${literal(shape.names[member])}<br>${name} = ${figure(colour[row])} ${literal(unit)}`;
    const [names, x, y, z] = [0, 1, 2, 3].map((i) => shape.supports.map((one) => one[i]));
    const line = {
      width: shape.member.length > 200 ? 3 : 6, color: withGaps(shape, (row) => colour[row], 0),
      cmin: range[0], cmax: range[1], colorscale: palette.map((one, i) => [i / (palette.length - 1), one]),
    };
    return [
      { ...lines(shape.points), line: { color: GHOST, width: 1.5 }, hoverinfo: "skip" },
      { ...lines(deformed), line, text: withGaps(shape, label, ""), hoverinfo: "text" },
      {
        type: "scatter3d", mode: "markers", x, y, z, text: names.map((one) => `support ${literal(one)}`),
        hoverinfo: "text", marker: { symbol: "diamond", size: 3, color: INK },
      },
    ];
  }

  function layout({ deformed }) {
    const room = [0.06, isFlat ? 0.01 : 0.06, 0.06].map((share) => share * size);
    const ranges = bounds(deformed).map(([low, high], i) => [
      Math.min(low, whole[i][0] - room[i]), Math.max(high, whole[i][1] + room[i]),
    ]);
    const spans = ranges.map(([low, high]) => high - low);
    const reach = Math.hypot(spans[0] / 2.7, spans[1] / 2, spans[2] / 1.4);
    const axis = (i) => ({
      title: { text: literal(`${"XYZ"[i]} [${scene.units.ux}]`) }, range: ranges[i], showspikes: false,
      visible: !(isFlat && i === 1), tickangle: 0,
      nticks: Math.round(2 + (7 * spans[i]) / Math.max(...spans)), gridcolor: "#e8e8e8", zeroline: false,
    });
    return {
      showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 }, font: { size: 11 }, hoverlabel: { bgcolor: "white" },
      scene: {
        xaxis: axis(0), yaxis: axis(1), zaxis: axis(2), camera: structuredClone(camera), dragmode: "turntable",
        aspectmode: "manual", aspectratio: { x: spans[0] / reach, y: spans[1] / reach, z: spans[2] / reach },
      },
    };
  }

  function add(parent, tag, attributes, text = "") {
    const child = parent.appendChild(document.createElementNS(flat.namespaceURI, tag));
    for (const [key, value] of Object.entries(attributes)) child.setAttribute(key, value);
    child.textContent = text;
    return child;
  }

  function shade(palette, share) {
    const place = share * (palette.length - 1), low = Math.min(Math.floor(place), palette.length - 2);
    const part = (i, k) => parseInt(palette[i].slice(1 + 2 * k, 3 + 2 * k), 16);
    return `rgb(${AXES.map((k) => Math.round(part(low, k) + (place - low) * (part(low + 1, k) - part(low, k))))})`;
  }

  function drawFlat() {
    const { shape, deformed, colour, range, palette } = shown;
    const centre = camera.center ? vector(camera.center) : [0, 0, 0];
    const square = isFlat && camera === home;
    const toward = square ? [0, -1, 0] : unit(vector(camera.eye).map((part, i) => part - centre[i]));
    const right = unit(cross(vector(camera.up), toward)), down = cross(right, toward);
    const project = (points) => [right, down].map((way) => points[0].map((_, row) => dot(way, points.map((one) => one[row]))));
    const [before, after] = [shape.points, deformed].map(project);
    const box = bounds([0, 1].map((i) => before[i].concat(after[i])));
    const zoom = Math.min(...[820, 400].map((room, i) => room / (box[i][1] - box[i][0] || 1e-30)));
    const height = 80 + zoom * (box[1][1] - box[1][0]);
    const place = (x, y) => `${(470 + zoom * (x - (box[0][0] + box[0][1]) / 2)).toFixed(1)} ${(20 + zoom * (y - box[1][0])).toFixed(1)}`;
    const cell = ([x, y], row) => `M${place(x[row], y[row])}L${place(x[row + 1], y[row + 1])}`;
    const paths = Array(SHADES + 1).fill("");
    let ghost = "";
    shape.member.forEach((_, line) => {
      for (let row = shape.first[line]; row < shape.first[line + 1] - 1; row++) {
        const share = ((colour[row] + colour[row + 1]) / 2 - range[0]) / (range[1] - range[0]);
        paths[Math.round(share * SHADES)] += cell(after, row);
        ghost += cell(before, row);
      }
    });
    flat.replaceChildren();
    flat.setAttribute("viewBox", `0 0 900 ${height}`);
    add(flat, "path", { d: ghost, stroke: GHOST, "stroke-width": 0.7 });
    const pen = { "stroke-width": shape.member.length > 200 ? 1.4 : 2.5, "stroke-linecap": "round" };
    paths.forEach((d, i) => d && add(flat, "path", { d, stroke: shade(palette, i / SHADES), ...pen }));
    for (const [, ...point] of shape.supports) {
      add(flat, "path", { d: `M${place(dot(right, point), dot(down, point))}l5 8h-10z`, fill: INK });
    }
    for (const i of AXES.filter((one) => Math.hypot(right[one], down[one]) > 0.1)) {
      add(flat, "path", { d: `M40 ${height - 25}l${24 * right[i]} ${24 * down[i]}`, stroke: INK });
      add(flat, "text", { x: 36 + 33 * right[i], y: height - 21 + 33 * down[i], "font-size": 12 }, "XYZ"[i]);
    }
  }

  function describe({ state, name, colour, unit, range, palette, scale }) {
    const [[least, most]] = bounds([colour]);
    const drawn = state.mode ? "The mode's largest translation is 1; it is" : "Displacements are";
    byId("shown").textContent = `${state.analysis}: ${state.label}. ${drawn} drawn \u00d7 ${figure(scale)}. ` +
      `At the points drawn, ${name} runs from ${figure(least)} to ${figure(most)}${unit && " "}${unit}.`;
    byId("low").textContent = figure(range[0]);
    byId("high").textContent = `${figure(range[1])} ${unit}`;
    byId("ramp").style.background = `linear-gradient(to right, ${palette})`;
  }

  const canvas = document.createElement("canvas");
  let live = Boolean(canvas.getContext("webgl2") || canvas.getContext("webgl"));
  const config = { displaylogo: false, responsive: true, modeBarButtons: [["zoom3d", "pan3d", "tableRotation", "toImage"]] };

  function draw(found = shown) {
    shown = arrange(found);
    describe(shown);
    drawFlat();
    byId("view").classList.toggle("live", live);
    if (live) return Plotly.react(plot, traces(shown), layout(shown), config);
  }

  function chooseState() {
    const found = read(scene.states[pickState.value]), before = pickValue.value;
    pickValue.replaceChildren(...Object.keys(found.values).map((name) => new Option(name)));
    if (before in found.values) pickValue.value = before;
    scaleBox.value = naturalScale(found);
    return draw(found);
  }

  pickState.append(...scene.states.map((state, i) => new Option(`${state.analysis}: ${state.label}`, i)));
  // The last load or stage says more than the first, and the first mode more than the last.
  const [start] = scene.states;
  pickState.value = start.mode ? 0 : scene.states.filter((state) => state.analysis === start.analysis).length - 1;
  pickState.onchange = chooseState;
  pickValue.onchange = scaleBox.onchange = () => draw();
  byId("home").onclick = () => {
    camera = home;
    draw();
  };
  byId("view").hidden = false;
  chooseState()?.then(
    () => plot.on("plotly_relayout", (change) => {
      camera = change["scene.camera"] || camera;
      drawFlat();
    }),
    () => {
      live = false;
      draw();
    },
  );
})();
