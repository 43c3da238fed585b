// The 3D view: a cluster at one image of a path, and a marker on that path's energy curve. Builds on camera.js.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [baryons, choice, play, slider, readout, cluster, curve] =
  ["baryons", "path", "play", "slider", "readout", "cluster", "curve"].map((id) => document.getElementById(id));
const options = { displayModeBar: false, responsive: true, scrollZoom: false };
const curveMargin = { l: 70, r: 20, t: 20, b: 50 }, curveOptions = { ...options, staticPlot: true };
const lighting = { ambient: 0.6, diffuse: 0.5, specular: 0.15, fresnel: 0 };
const currentPath = () => data.paths[baryons.value][choice.value];
const isMinimum = (path) => path.distances.length === 1;

// Plotly reads a little HTML in its labels.
const asText = (name) => name.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

// A unit sphere as the six faces of a cube blown round, so that each face has one colour.
const ball = (() => {
  const n = 6, points = [], triangles = [];
  data.colours.forEach((colour, face) => {
    const axis = face % 3, sign = face < 3 ? 1 : -1, first = points.length;
    for (let a = 0; a <= n; a++) {
      for (let b = 0; b <= n; b++) {
        const point = [];
        point[axis] = sign;
        point[(axis + 1) % 3] = sign * (2 * a / n - 1);
        point[(axis + 2) % 3] = 2 * b / n - 1;
        points.push(point.map((value) => value / Math.hypot(...point)));
        const corner = first + a * (n + 1) + b;
        if (a < n && b < n) {
          triangles.push([corner, corner + n + 1, corner + 1, colour]);
          triangles.push([corner + 1, corner + n + 1, corner + n + 2, colour]);
        }
      }
    }
  });
  return { points, triangles };
})();

function particlesOf(hundredths) {
  return Array.from({ length: hundredths.length / 7 }, (_, a) => {
    const row = hundredths.slice(7 * a, 7 * a + 7).map((value) => value / 100);
    return { position: row.slice(0, 3), orientation: row.slice(3) };
  });
}

const columns = (rows, names) => Object.fromEntries(names.map((name, i) => [name, rows.map((row) => row[i])]));

function sphereTrace(particles) {
  const points = particles.flatMap(({ position, orientation }) =>
    ball.points.map((point) => rotate(orientation, point).map((value, i) => position[i] + data.radius * value)));
  const triangles = particles.flatMap((_, a) =>
    ball.triangles.map((triangle) => triangle.map((entry, i) => (i < 3 ? entry + a * ball.points.length : entry))));
  return {
    type: "mesh3d", hoverinfo: "skip", lighting,
    ...columns(points, ["x", "y", "z"]), ...columns(triangles, ["i", "j", "k", "facecolor"]),
  };
}

function bondTrace(particles) {
  const points = particles.flatMap(({ position: from }, a) =>
    particles.slice(0, a).flatMap(({ position: to }) =>
      (Math.hypot(...from.map((value, i) => value - to[i])) < data.bonded ? [from, to, [null, null, null]] : [])));
  return {
    type: "scatter3d", mode: "lines", hoverinfo: "skip", line: { color: "#8b949e", width: 8 },
    ...columns(points, ["x", "y", "z"]),
  };
}

async function drawScene(element, traces, reach) {
  const axis = () => ({ visible: false, range: [-reach, reach] });
  await Plotly.react(element, traces, {
    margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, paper_bgcolor: "#eef2f6",
    scene: { xaxis: axis(), yaxis: axis(), zaxis: axis(), aspectmode: "cube", dragmode: false, camera: cameraNow() },
  }, options);
  addScene(element);
}

function drawCluster(path, image) {
  const particles = particlesOf(path.hundredths[image]);
  const reach = path.reach ?? data.radius + path.hundredths.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0) / 100;
  return drawScene(cluster, [sphereTrace(particles), bondTrace(particles)], reach);
}

// The names of those stationary points that have room. The ends and the highest saddles come first.
function namesWithRoom(stationary, length) {
  const pixels = (curve.clientWidth - curveMargin.l - curveMargin.r) / length, placed = [];
  const urgency = (i) => (i === 0 || i === stationary.length - 1 ? Infinity : stationary[i][1]);
  const clash = (i, j) => i % 2 === j % 2
    && Math.abs(stationary[i][0] - stationary[j][0]) * pixels < 4 * (stationary[i][2].length + stationary[j][2].length) + 4;
  for (const i of [...stationary.keys()].sort((a, b) => urgency(b) - urgency(a) || 0)) {
    if (!placed.some((j) => clash(i, j))) placed.push(i);
  }
  return stationary.map(([, , name], i) => (placed.includes(i) ? asText(name) : ""));
}

function drawCurve(path, image) {
  if (isMinimum(path)) {
    const text = `${asText(path.points[0])} is a minimum, of energy ${path.energies[0].toFixed(4)}.`;
    return Plotly.react(curve, [], {
      xaxis: { visible: false }, yaxis: { visible: false }, dragmode: false, margin: { l: 0, r: 0 },
      annotations: [{ text, showarrow: false, xref: "paper", yref: "paper", font: { size: 15 } }],
    }, curveOptions);
  }
  const stationary = path.points.flatMap((name, i) => (name ? [[path.distances[i], path.energies[i], name]] : []));
  const axis = (text) => ({ title: { text }, fixedrange: true, zeroline: false });
  return Plotly.react(curve, [
    { x: path.distances, y: path.energies, mode: "lines", line: { color: "#1f6fb4" }, hoverinfo: "none" },
    {
      ...columns(stationary, ["x", "y"]), text: namesWithRoom(stationary, path.distances.at(-1) - path.distances[0]),
      mode: "markers+text", hoverinfo: "skip", cliponaxis: false,
      textposition: stationary.map((_, i) => (i % 2 ? "top center" : "bottom center")), marker: { color: "#22272e" },
    },
    { x: [path.distances[image]], y: [path.energies[image]], mode: "markers", hoverinfo: "skip", marker: { color: "#c8372d", size: 15 } },
  ], {
    margin: curveMargin, showlegend: false, dragmode: false,
    xaxis: axis("distance along the path"), yaxis: axis("interaction energy"),
  }, curveOptions);
}

const views = cluster ? [drawCurve, drawCluster] : [drawCurve];

function showImage() {
  const path = currentPath(), image = Number(slider.value);
  readout.textContent = `energy ${path.energies[image].toFixed(4)} ${path.points[image]}`;
  for (const draw of views) draw(path, image);
}

function showPath() {
  slider.max = currentPath().distances.length - 1;
  slider.value = 0;
  play.disabled = slider.disabled = isMinimum(currentPath());
  showImage();
  setPlaying(Boolean(currentPath().vibration));
}

// To the end of the path and back, again and again.
let timer, stride = 1;

function setPlaying(playing) {
  clearInterval(timer);
  play.setAttribute("aria-pressed", playing);
  if (!playing) return;
  timer = setInterval(() => {
    const image = Number(slider.value);
    stride = image === 0 ? 1 : image === Number(slider.max) ? -1 : stride;
    slider.value = image + stride;
    showImage();
  }, 180);
}

function showBaryons() {
  choice.replaceChildren(...data.paths[baryons.value].map((path, i) => new Option(path.label, i)));
  showPath();
}

// A finger may be about to scroll the page, so it moves the slider only by going sideways or by a tap.
let pressed = null;

function startDrag(event) {
  if (event.button || slider.disabled) return;
  pressed = { x: event.clientX, y: event.clientY, dragging: event.pointerType !== "touch" };
  dragAlongCurve(event);
}

function dragAlongCurve(event) {
  if (!pressed) return;
  const across = Math.abs(event.clientX - pressed.x), down = Math.abs(event.clientY - pressed.y);
  pressed.dragging ||= event.type === "pointerup" ? down < 8 : across > Math.max(8, down);
  if (!pressed.dragging) return;
  setPlaying(false);
  const box = curve.getBoundingClientRect(), [low, high] = curve.layout.xaxis.range;
  const share = (event.clientX - box.left - curveMargin.l) / (box.width - curveMargin.l - curveMargin.r);
  const gaps = currentPath().distances.map((value) => Math.abs(value - low - (high - low) * share));
  slider.value = gaps.indexOf(Math.min(...gaps));
  showImage();
}

const available = Object.keys(data.paths);
baryons.replaceChildren(...available.map((value) => new Option(value, value)));
baryons.addEventListener("change", showBaryons);
choice.addEventListener("change", showPath);
slider.addEventListener("input", showImage);
slider.addEventListener("pointerdown", () => setPlaying(false));
play.addEventListener("click", () => setPlaying(play.getAttribute("aria-pressed") !== "true"));
curve.addEventListener("pointerdown", startDrag);
for (const type of ["pointermove", "pointerup"]) window.addEventListener(type, dragAlongCurve);
for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, () => { pressed = null; });
for (const link of document.querySelectorAll("a[data-baryons]")) {
  link.addEventListener("click", () => {
    baryons.value = link.dataset.baryons;
    baryons.dispatchEvent(new Event("change"));
  });
}
// Each B lists its paths before its minima. B = 7 is the paper's example.
const withPaths = available.filter((value) => !isMinimum(data.paths[value][0]));
baryons.value = withPaths.includes("7") ? "7" : withPaths.at(-1) ?? available.at(-1);
showBaryons();
