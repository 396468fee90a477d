// Mouse, touch and keys on the map.

import { camera } from "./camera.js";

const slack = 5; // a press that moves fewer pixels is a click
const keyStep = 80;

// on has moved(), point(pixel), pick(pixel), fit(), step(by) and close().
export function followGestures(element, on) {
  const pointers = new Map();
  let travelled = 0;

  function pixel(event) {
    const { left, top } = element.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  // The middle of the fingers, and how far they are apart.
  function grip() {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  function zoom(levels, at) {
    camera.zoomBy(levels, at);
    on.moved();
  }

  function pan(dx, dy) {
    camera.pan(dx, dy);
    on.moved();
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixel(event));
    travelled = pointers.size > 1 ? Infinity : 0;
  });
  element.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return on.point(pixel(event));
    const before = grip();
    pointers.set(event.pointerId, pixel(event));
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    if (travelled > slack) pan(after.x - before.x, after.y - before.y);
    if (before.span > 0 && after.span > 0) zoom(Math.log2(after.span / before.span), after);
  });
  element.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= slack) on.pick(pixel(event));
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  element.addEventListener("dblclick", (event) => zoom(event.shiftKey ? -1 : 1, pixel(event)));
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as a wheel with Ctrl, in small steps. Some wheels count lines.
    const levels = -event.deltaY * (event.deltaMode ? 0.15 : event.ctrlKey ? 0.015 : 0.004);
    zoom(Math.max(-1, Math.min(1, levels)), pixel(event));
  }, { passive: false });

  const keys = new Map(Object.entries({
    ArrowLeft: () => pan(keyStep, 0), ArrowRight: () => pan(-keyStep, 0), ArrowUp: () => pan(0, keyStep), ArrowDown: () => pan(0, -keyStep),
    "+": () => zoom(0.5), "=": () => zoom(0.5), "-": () => zoom(-0.5), 0: on.fit, Home: on.fit,
    n: () => on.step(1), p: () => on.step(-1), Escape: on.close,
  }));
  element.addEventListener("keydown", (event) => {
    if (!keys.has(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    keys.get(event.key)();
  });
}
