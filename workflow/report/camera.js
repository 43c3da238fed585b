// One camera for all the 3D views, which mouse, finger and keyboard move alike.
"use strict";

const HOME = { eye: [1.05, 0.75, 0.55], up: [0, 0, 1] };
const RADIANS_PER_PIXEL = 0.01, KEY_TURN = 0.15, ZOOM_STEP = 1.2, NEAREST = 0.3, FARTHEST = 6;
const scenes = new Set();
let camera = HOME, redrawing = false;

const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const withLength = (v, length) => v.map((value) => value * length / Math.hypot(...v));

function rotate(quaternion, v) {
  const [w, ...u] = withLength(quaternion, 1), once = cross(u, v), twice = cross(u, once);
  return v.map((value, i) => value + 2 * (w * once[i] + twice[i]));
}

function cameraNow() {
  const named = ([x, y, z]) => ({ x, y, z });
  return { eye: named(camera.eye), up: named(camera.up), center: named([0, 0, 0]) };
}

function setCamera(moved) {
  camera = moved;
  if (redrawing) return;
  redrawing = true;
  requestAnimationFrame(() => {
    redrawing = false;
    for (const scene of scenes) Plotly.relayout(scene, { "scene.camera": cameraNow() });
  });
}

// The side that faces the reader follows the pointer, by these angles to the right and downward.
function turn(right, down) {
  const sideways = cross(camera.up, camera.eye), up = cross(camera.eye, sideways);
  const about = (axis, angle) => [Math.cos(angle / 2), ...withLength(axis, -Math.sin(angle / 2))];
  const turned = (v) => rotate(about(sideways, down), rotate(about(up, right), v));
  setCamera({ eye: turned(camera.eye), up: turned(withLength(up, 1)) });
}

function zoom(factor) {
  const distance = Math.min(Math.max(Math.hypot(...camera.eye) / factor, NEAREST), FARTHEST);
  setCamera({ ...camera, eye: withLength(camera.eye, distance) });
}

const keyActions = {
  ArrowLeft: () => turn(-KEY_TURN, 0), ArrowRight: () => turn(KEY_TURN, 0),
  ArrowUp: () => turn(0, -KEY_TURN), ArrowDown: () => turn(0, KEY_TURN),
  "+": () => zoom(ZOOM_STEP), "=": () => zoom(ZOOM_STEP), "-": () => zoom(1 / ZOOM_STEP),
  Home: () => setCamera(HOME),
};

function addScene(element) {
  if (scenes.has(element)) return;
  scenes.add(element);
  Object.assign(element, { tabIndex: 0, role: "img", ariaLabel: "A 3D view, which the arrow keys turn" });
  let last = null;
  element.addEventListener("pointerdown", (event) => {
    if (event.button || !event.isPrimary) return;
    element.setPointerCapture(event.pointerId);
    last = event;
  });
  element.addEventListener("pointermove", (event) => {
    if (event.pointerId !== last?.pointerId) return;
    turn(RADIANS_PER_PIXEL * (event.clientX - last.clientX), RADIANS_PER_PIXEL * (event.clientY - last.clientY));
    last = event;
  });
  element.addEventListener("lostpointercapture", () => { last = null; });
  element.addEventListener("dblclick", keyActions.Home);
  // The wheel alone scrolls the page. A touchpad's pinch arrives as the wheel with Ctrl.
  element.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(ZOOM_STEP ** -Math.sign(event.deltaY));
  }, { passive: false });
  element.addEventListener("keydown", (event) => {
    if (!keyActions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keyActions[event.key]();
  });
}

for (const button of document.querySelectorAll("button[data-key-action]")) {
  button.addEventListener("click", keyActions[button.dataset.keyAction]);
}
