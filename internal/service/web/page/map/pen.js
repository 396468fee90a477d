// What the layers of the map share in drawing.

import { palette } from "./badges.js";
import { camera } from "./camera.js";

// Gives a canvas the map's size in the screen's own pixels, and returns it clean.
export function cleanSheet(canvas) {
  const [width, height] = [camera.width, camera.height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const c = canvas.getContext("2d");
  c.reset();
  c.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(c, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
}

// The pixels of a line through places. It takes the short way across the date line.
export function pixels(places) {
  let before;
  return places.map((place) => (before = camera.toScreen(place, before?.x)));
}

export function trace(c, points) {
  points.forEach(({ x, y }, i) => (i ? c.lineTo(x, y) : c.moveTo(x, y)));
}

export function stroke(c, colour, width, opacity = 1) {
  Object.assign(c, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity }).stroke();
  c.globalAlpha = 1;
}

export function fill(c, colour, opacity = 1) {
  Object.assign(c, { fillStyle: colour, globalAlpha: opacity }).fill();
  c.globalAlpha = 1;
}

export function circle(c, { x, y }, radius) {
  c.moveTo(x + radius, y);
  c.arc(x, y, radius, 0, 2 * Math.PI);
}

// Text with a rim, which stays readable over lines and streets.
export function write(c, text, x, y, colour) {
  Object.assign(c, { strokeStyle: palette.land, lineWidth: 3, fillStyle: colour });
  c.strokeText(text, x, y);
  c.fillText(text, x, y);
}
