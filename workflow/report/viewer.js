// The 3D view: a cluster at one image of a path, and a marker on that path's energy curve.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const [baryons, choice, play, slider, readout, cluster, curve] =
  ["baryons", "path", "play", "slider", "readout", "cluster", "curve"].map((id) => document.getElementById(id));
const options = { displayModeBar: false, responsive: true };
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

function rotate(quaternion, v) {
  const [w, ...u] = quaternion.map((part) => part / Math.hypot(...quaternion));
  const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
  const once = cross(u, v), twice = cross(u, once);
  return v.map((value, i) => value + 2 * (w * once[i] + twice[i]));
}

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

// All scenes share one camera. A new frame would reset a drag, so it waits until the drag ends.
let camera = { eye: { x: 1.05, y: 0.75, z: 0.55 } }, turning = false, leader;
const scenes = new Set();

async function drawScene(element, traces, reach) {
  if (turning) return;
  const axis = () => ({ visible: false, range: [-reach, reach] });
  await Plotly.react(element, traces, {
    margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, paper_bgcolor: "#eef2f6",
    scene: { xaxis: axis(), yaxis: axis(), zaxis: axis(), aspectmode: "cube", dragmode: "orbit", camera: structuredClone(camera) },
  }, options);
  if (!scenes.has(element)) followCamera(element);
}

function followCamera(element) {
  scenes.add(element);
  element.on("plotly_relayout", (change) => { camera = (element === leader && change["scene.camera"]) || camera; });
  element.addEventListener("pointerdown", (event) => {
    [leader, turning] = [element, true];
    // Plotly reports the camera where the mouse is let go, which may be outside this scene.
    event.target.setPointerCapture(event.pointerId);
  });
  element.addEventListener("wheel", () => {
    leader = element;
    setTimeout(showImage);
  }, { capture: true, passive: true });
}

function drawCluster(path, image) {
  const particles = particlesOf(path.hundredths[image]);
  const reach = path.reach ?? data.radius + path.hundredths.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0) / 100;
  return drawScene(cluster, [sphereTrace(particles), bondTrace(particles)], reach);
}

function drawCurve(path, image) {
  if (isMinimum(path)) {
    const text = `${asText(path.points[0])} is a minimum, of energy ${path.energies[0].toFixed(4)}.`;
    return Plotly.react(curve, [], {
      xaxis: { visible: false }, yaxis: { visible: false }, dragmode: false, margin: { l: 0, r: 0 },
      annotations: [{ text, showarrow: false, xref: "paper", yref: "paper", font: { size: 15 } }],
    }, options);
  }
  const stationary = path.points.flatMap((name, i) => (name ? [[path.distances[i], path.energies[i], asText(name)]] : []));
  const axis = (text) => ({ title: { text }, fixedrange: true, zeroline: false });
  return Plotly.react(curve, [
    { x: path.distances, y: path.energies, mode: "lines", line: { color: "#1f6fb4" }, hoverinfo: "none" },
    {
      ...columns(stationary, ["x", "y", "text"]), mode: "markers+text", hoverinfo: "skip", cliponaxis: false,
      textposition: stationary.map((_, i) => (i % 2 ? "top center" : "bottom center")), marker: { color: "#22272e" },
    },
    { x: [path.distances[image]], y: [path.energies[image]], mode: "markers", hoverinfo: "skip", marker: { color: "#c8372d", size: 15 } },
  ], {
    margin: { l: 70, r: 20, t: 20, b: 50 }, showlegend: false, dragmode: false,
    xaxis: axis("distance along the path"), yaxis: axis("interaction energy"),
  }, options);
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

let dragging = false;

function startDrag(event) {
  if (event.button || slider.disabled) return;
  dragging = true;
  setPlaying(false);
  dragAlongCurve(event);
}

function dragAlongCurve(event) {
  if (!dragging) return;
  const box = curve.querySelector(".nsewdrag").getBoundingClientRect();
  const [low, high] = curve.layout.xaxis.range;
  const distance = low + (high - low) * (event.clientX - box.left) / box.width;
  const gaps = currentPath().distances.map((value) => Math.abs(value - distance));
  slider.value = gaps.indexOf(Math.min(...gaps));
  showImage();
}

function endDrag() {
  dragging = false;
  // Plotly reports the last camera only after this event.
  if (turning) setTimeout(() => { turning = false; showImage(); });
}

const available = Object.keys(data.paths);
baryons.replaceChildren(...available.map((value) => new Option(value, value)));
baryons.addEventListener("change", showBaryons);
choice.addEventListener("change", showPath);
slider.addEventListener("input", showImage);
slider.addEventListener("pointerdown", () => setPlaying(false));
play.addEventListener("click", () => setPlaying(play.getAttribute("aria-pressed") !== "true"));
curve.addEventListener("pointerdown", startDrag);
// On a press Plotly lays a cover over the page, so the curve itself would hear of no move.
window.addEventListener("pointermove", dragAlongCurve);
for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, endDrag);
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
