// The 3D view. Plotly draws it on the screen; for paper, and where there is no WebGL, the same lines and
// shells are projected into an SVG, since a WebGL canvas may print blank.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const scene = JSON.parse(byId("scene").textContent);
  const [plot, flat, pickState, pickValue, scaleBox] = ["plot", "flat", "state", "value", "scale"].map(byId);
  const MOVEMENT = "displacement", SHIFTS = ["ux", "uy", "uz"], AXES = [0, 1, 2];
  const SIGNED = ["#2140a8", "#5f8fdb", "#a0a0a0", "#e58456", "#b2182b"];
  const SIZE = ["#440154", "#3b528b", "#21918c", "#5ec962", "#d8b700"];
  const SHARE = ["#b4bac2", "#f2b632", "#e8662f", "#b3244f", "#3d1463"];
  const GHOST = "#c8c8c8", INK = "#222222", SHADES = 32;
  const PLAIN_PLATE = "#dfe3e8", PLAIN_LINE = "#555555", HELD = "#c9820e", LAYERS = 40;

  const bytes = (text) => Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer;
  const unpack = (text) => new Float32Array(bytes(text));
  const integers = ({ size, data }) => new { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[size](bytes(data));
  const stepped = (packed) => Array.from(integers(packed), (count) => packed.low + count * packed.step);
  const mapped = (object, change) => Object.fromEntries(Object.entries(object).map(([key, one]) => [key, change(one)]));
  const both = (first, second) => first.map((one, i) => one.concat(second[i]));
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
    const { shells } = shape, none = [[], [], []];
    shape.shells = !shells ? { points: none, cells: [], held: none } : {
      points: shells.points.map(stepped), cells: integers(shells.cells), plate: integers(shells.plate),
      names: shells.names, held: shells.held.length ? shells.held.map(stepped) : none,
    };
  }
  const whole = bounds(AXES.map((i) => scene.shapes.flatMap((shape) => shape.points[i].concat(shape.shells.points[i]))));
  const size = Math.max(...whole.map(([low, high]) => high - low));
  const isPlane = whole[1][1] - whole[1][0] < 1e-6 * size;
  const isFlat = isPlane && !scene.states.some((state) => state.values.uy || state.shells?.uy);
  const home = { eye: isFlat ? { x: 0, y: -2.1, z: 0.05 } : { x: -0.6, y: -1.85, z: 0.85 }, up: { x: 0, y: 0, z: 1 } };
  let camera = home, shown;

  // The lines and the shells each have points, and values at them.
  function part(points, values) {
    const shifts = SHIFTS.map((key) => values[key] || new Float32Array(points[0].length));
    const moved = shifts[0].map((_, row) => Math.hypot(...shifts.map((one) => one[row])));
    return { points, shifts, values: { [MOVEMENT]: moved, ...values } };
  }

  function read(state) {
    const shape = scene.shapes[state.shape];
    // The sag of cables is part of the state's own shape, and so is not magnified.
    const sag = state.sag?.map(unpack);
    const points = sag ? shape.points.map((column, i) => column.map((place, row) => place + sag[i][row])) : shape.points;
    const lines = part(points, mapped(state.values, unpack));
    return { state, shape, lines, shells: part(shape.shells.points, mapped(state.shells || {}, stepped)) };
  }

  // A round number that makes the movement plain. One that is plain already is drawn true.
  function naturalScale({ state, lines, shells }) {
    const wanted = (0.05 * size) / (Math.max(...[lines, shells].map((one) => peak(one.values[MOVEMENT]))) || 0.05 * size);
    return wanted < 1 && !state.mode ? 1 : Number(wanted.toPrecision(1));
  }

  // What has no such value, as a shell has no My, has no `colour` and is drawn plain.
  function arrange(found) {
    const name = pickValue.value;
    const scale = Number.isFinite(scaleBox.valueAsNumber) ? scaleBox.valueAsNumber : naturalScale(found);
    const [lines, shells] = [found.lines, found.shells].map((one) => ({
      ...one, colour: one.values[name] || one.shifts[SHIFTS.indexOf(name)],
      deformed: one.points.map((column, i) => column.map((place, row) => place + scale * one.shifts[i][row])),
    }));
    const every = [...lines.colour || [], ...shells.colour || []], most = peak(every) || 1;
    const isShare = scene.units[name] === "%";
    return {
      ...found, name, scale, lines, shells, every,
      unit: found.state.mode ? "" : scene.units[name] || scene.units.ux,
      range: isShare ? [0, 100] : [name === MOVEMENT ? 0 : -most, most],
      palette: isShare ? SHARE : name === MOVEMENT ? SIZE : SIGNED,
    };
  }

  // The sides that only one shell has, as pairs of points: the rims, and the lines at which forces jump.
  function rims({ cells, points }) {
    const open = new Map();
    for (let corner = 0; corner < cells.length; corner++) {
      const ends = [cells[corner], cells[corner % 4 < 3 ? corner + 1 : corner - 3]];
      const key = Math.min(...ends) * points[0].length + Math.max(...ends);
      if (ends[0] !== ends[1] && !open.delete(key)) open.set(key, ends);
    }
    return [...open.values()];
  }

  const heldSides = ({ held }) => Array.from({ length: held[0].length / 2 }, (_, side) => [2 * side, 2 * side + 1]);

  function shellTraces({ state, shape, shells, name, unit }, colours) {
    const { cells, names, plate, held } = shape.shells, [x, y, z] = shells.deformed, [i, j, k] = [[], [], []];
    if (!cells.length) return [];
    for (let first = 0; first < cells.length; first += 4) {
      for (const next of cells[first + 2] === cells[first + 3] ? [1] : [1, 2]) {
        [i, j, k].forEach((list, n) => list.push(cells[first + (n && next + n - 1)]));
      }
    }
    // No more is shown of a value than its steps can tell.
    const last = 10 ** Math.ceil(Math.log10(state.shells?.[name]?.step || 1e-30));
    const value = (row) => `<br>${name} = ${figure(Math.round(shells.colour[row] / last) * last)} ${literal(unit)}`;
    const text = x.map((_, row) => literal(names[plate[row]]) + (shells.colour ? value(row) : ""));
    // Plotly keeps a mesh's last intensity if it is given none.
    const plain = { intensity: x.map(() => 0), colorscale: [0, 1].map((end) => [end, PLAIN_PLATE]) };
    const look = { ...colours, showscale: false, ...shells.colour ? { intensity: Array.from(shells.colour) } : plain };
    const sides = (points, pairs, line) => {
      const [x, y, z] = points.map((one) => pairs.flatMap(([a, b]) => [one[a], one[b], null]));
      return { type: "scatter3d", mode: "lines", x, y, z, line, hoverinfo: "skip" };
    };
    const rim = (shape.shells.rim ||= rims(shape.shells));
    const lighting = { ambient: 0.9, diffuse: 0.2, specular: 0, fresnel: 0 };
    return [
      { type: "mesh3d", x, y, z, i, j, k, text, hoverinfo: "text", lighting, ...look },
      sides(shells.points, rim, { color: GHOST, width: 1.5 }),
      sides(shells.deformed, rim, { color: PLAIN_LINE, width: 1.5 }),
      sides(held, heldSides(shape.shells), { color: HELD, width: 8 }),
    ];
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

  function traces(found) {
    const { shape, lines: { deformed, colour }, name, unit, range, palette } = found;
    const lines = (points) => {
      const [x, y, z] = points.map((one) => withGaps(shape, (row) => one[row], null));
      return { type: "scatter3d", mode: "lines", x, y, z };
    };
    const label = (row, member) =>
      literal(shape.names[member]) + (colour ? `<br>${name} = ${figure(colour[row])} ${literal(unit)}` : "");
    const [names, x, y, z] = [0, 1, 2, 3].map((i) => shape.supports.map((one) => one[i]));
    const colours = { cmin: range[0], cmax: range[1], colorscale: palette.map((one, i) => [i / (palette.length - 1), one]) };
    const look = colour ? { color: withGaps(shape, (row) => colour[row], 0), ...colours } : { color: PLAIN_LINE };
    const line = { width: shape.member.length > 200 || !colour ? 3 : 6, ...look };
    return [
      { ...lines(found.lines.points), line: { color: GHOST, width: 1.5 }, hoverinfo: "skip" },
      { ...lines(deformed), line, text: withGaps(shape, label, ""), hoverinfo: "text" },
      {
        type: "scatter3d", mode: "markers", x, y, z, text: names.map((one) => `support ${literal(one)}`),
        hoverinfo: "text", marker: { symbol: "diamond", size: 3, color: INK },
      },
      ...shellTraces(found, colours),
    ];
  }

  function layout({ lines, shells }) {
    const room = [0.06, isFlat ? 0.01 : 0.06, 0.06].map((share) => share * size);
    const ranges = bounds(both(lines.deformed, shells.deformed)).map(([low, high], i) => [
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

  // From the farthest to the nearest, with one path for each shade in each layer of depth.
  function drawShells(toward, corner) {
    const { shape: { shells: { cells } }, shells: { deformed, colour }, range, palette } = shown;
    if (!cells.length) return;
    const depth = deformed[0].map((_, row) => dot(toward, deformed.map((one) => one[row])));
    const [[far, near]] = bounds([depth]), paths = Array.from({ length: LAYERS + 1 }, () => []);
    for (let first = 0; first < cells.length; first += 4) {
      const rows = Array.from(cells.subarray(first, first + 4));
      const mean = (values) => rows.reduce((sum, row) => sum + values[row], 0) / 4;
      const layer = paths[Math.round((LAYERS * (mean(depth) - far)) / (near - far || 1))];
      const level = colour ? Math.round((SHADES * (mean(colour) - range[0])) / (range[1] - range[0])) : 0;
      layer[level] = `${layer[level] || ""}M${rows.map(corner).join("L")}z`;
    }
    for (const layer of paths) {
      layer.forEach((d, level) => {
        const fill = colour ? shade(palette, level / SHADES) : PLAIN_PLATE;
        add(flat, "path", { d, fill, stroke: fill, "stroke-width": 0.6, "stroke-linejoin": "round", class: "shells" });
      });
    }
  }

  function drawFlat() {
    const { shape, lines: { deformed, colour }, shells, range, palette } = shown;
    const centre = camera.center ? vector(camera.center) : [0, 0, 0];
    const square = isFlat && camera === home;
    const toward = square ? [0, -1, 0] : unit(vector(camera.eye).map((part, i) => part - centre[i]));
    const right = unit(cross(vector(camera.up), toward)), down = cross(right, toward);
    const project = (points) => [right, down].map((way) => points[0].map((_, row) => dot(way, points.map((one) => one[row]))));
    const [before, after] = [shown.lines.points, deformed].map(project);
    const [laid, moved, held] = [shells.points, shells.deformed, shape.shells.held].map(project);
    const box = bounds([before, after, laid, moved].reduce(both));
    const zoom = Math.min(...[820, 400].map((room, i) => room / (box[i][1] - box[i][0] || 1e-30)));
    const height = 80 + zoom * (box[1][1] - box[1][0]);
    const place = (x, y) => `${(470 + zoom * (x - (box[0][0] + box[0][1]) / 2)).toFixed(1)} ${(20 + zoom * (y - box[1][0])).toFixed(1)}`;
    const cell = ([x, y], row) => `M${place(x[row], y[row])}L${place(x[row + 1], y[row + 1])}`;
    const paths = Array(SHADES + 1).fill("");
    const sides = ([x, y], pairs) => pairs.map(([a, b]) => `M${place(x[a], y[a])}L${place(x[b], y[b])}`).join("");
    const rim = (shape.shells.rim ||= rims(shape.shells));
    let ghost = sides(laid, rim);
    shape.member.forEach((_, line) => {
      for (let row = shape.first[line]; row < shape.first[line + 1] - 1; row++) {
        const share = colour ? ((colour[row] + colour[row + 1]) / 2 - range[0]) / (range[1] - range[0]) : 0;
        paths[Math.round(share * SHADES)] += cell(after, row);
        ghost += cell(before, row);
      }
    });
    flat.replaceChildren();
    flat.setAttribute("viewBox", `0 0 900 ${height}`);
    add(flat, "path", { d: ghost, stroke: GHOST, "stroke-width": 0.7 });
    drawShells(toward, (row) => place(moved[0][row], moved[1][row]));
    if (rim.length) {
      add(flat, "path", { d: sides(moved, rim), stroke: PLAIN_LINE, "stroke-width": 0.5 });
      add(flat, "path", { d: sides(held, heldSides(shape.shells)), stroke: HELD, "stroke-width": 3 });
    }
    const pen = { "stroke-width": shape.member.length > 200 || !colour ? 1.4 : 2.5, "stroke-linecap": "round" };
    paths.forEach((d, i) => d && add(flat, "path", { d, stroke: colour ? shade(palette, i / SHADES) : PLAIN_LINE, ...pen }));
    for (const [, ...point] of shape.supports) {
      add(flat, "path", { d: `M${place(dot(right, point), dot(down, point))}l5 8h-10z`, fill: INK });
    }
    for (const i of AXES.filter((one) => Math.hypot(right[one], down[one]) > 0.1)) {
      add(flat, "path", { d: `M40 ${height - 25}l${24 * right[i]} ${24 * down[i]}`, stroke: INK });
      add(flat, "text", { x: 36 + 33 * right[i], y: height - 21 + 33 * down[i], "font-size": 12 }, "XYZ"[i]);
    }
  }

  function describe({ state, name, every, unit, range, palette, scale }) {
    const [[least, most]] = bounds([every]);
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
    const names = Object.keys({ ...found.lines.values, ...found.shells.values });
    pickValue.replaceChildren(...names.map((name) => new Option(name)));
    if (names.includes(before)) pickValue.value = before;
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
