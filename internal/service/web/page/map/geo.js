// Places on the earth, and on the Web Mercator square, where x and y run from 0 to 1.

const earthKM = 6371.0088;
const radians = Math.PI / 180;

export function project({ latitude, longitude }) {
  const north = Math.max(-85.05, Math.min(85.05, latitude)) * radians;
  return { x: longitude / 360 + 0.5, y: 0.5 - Math.asinh(Math.tan(north)) / (2 * Math.PI) };
}

export const unproject = ({ x, y }) =>
  ({ latitude: Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / radians, longitude: (x - 0.5) * 360 });

// The length of the square's side, in kilometres at a latitude.
export const sideKM = (latitude) => 2 * Math.PI * earthKM * Math.cos(latitude * radians);

// The great circle from one place to another.
export function course(from, to) {
  const [a, b, apart] = [from.latitude, to.latitude, to.longitude - from.longitude].map((degrees) => degrees * radians);
  const east = Math.cos(b) * Math.sin(apart);
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(apart);
  const up = Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(apart);
  return { km: earthKM * Math.atan2(Math.hypot(east, north), up), bearing: (Math.atan2(east, north) / radians + 360) % 360 };
}

// Where a great circle leads.
export function travel(from, bearing, km) {
  const [a, heading, arc] = [from.latitude * radians, bearing * radians, km / earthKM];
  const b = Math.asin(Math.sin(a) * Math.cos(arc) + Math.cos(a) * Math.sin(arc) * Math.cos(heading));
  const apart = Math.atan2(Math.sin(heading) * Math.sin(arc) * Math.cos(a), Math.cos(arc) - Math.sin(a) * Math.sin(b));
  return { latitude: b / radians, longitude: from.longitude + apart / radians };
}

// A Maidenhead locator has pairs of characters. Each divides the square before it by so many, from this character on.
export const locatorPairs = [[18, "A"], [10, "0"], [24, "a"], [10, "0"]];

export function locator({ latitude, longitude }, pairs = 3) {
  const nudge = 1e-10; // a place on a border belongs to the square north and east of it, however the sums are rounded
  let parts = [(((longitude / 360 + 0.5 + nudge) % 1) + 1) % 1, Math.min(latitude / 180 + 0.5 + nudge, 1 - nudge)];
  return locatorPairs.slice(0, pairs).map(([divisions, first]) => {
    const pair = parts.map((part) => String.fromCharCode(first.charCodeAt(0) + Math.floor(part * divisions)));
    parts = parts.map((part) => (part * divisions) % 1);
    return pair.join("");
  }).join("");
}

// The largest of 1, 2, 5, 10, 20 and so on that is not above a limit.
export function roundDown(limit) {
  const power = 10 ** Math.floor(Math.log10(limit));
  return power * [5, 2, 1].find((n) => n === 1 || n * power <= limit);
}
