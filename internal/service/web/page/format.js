// Numbers and times as the page words them. Times are milliseconds, or the API's text.

export const count = (n) => n.toLocaleString("en");

export const percent = (share) => `${(100 * share).toFixed(share >= 0.0005 && share < 0.1 ? 1 : 0)}%`;

export const decibels = (level) => `${Math.round(level)} dB`.replace("-", "−");

export const distance = (km) => `${km < 100 ? km.toFixed(1) : count(Math.round(km))} km`;

export const compass = (degrees) => ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][Math.round(degrees / 45) % 8];

export const clock = (time) => new Date(time).toTimeString().slice(0, 8);

export const dayAndTime = (time) =>
  `${new Date(time).toLocaleDateString("en", { weekday: "short" })} ${clock(time).slice(0, 5)}`;

export function duration(seconds) {
  const s = Math.max(0, Math.floor(seconds));
  const two = (large, unit, small, smallUnit) => `${Math.floor(large)} ${unit}` + (small >= 1 ? ` ${Math.floor(small)} ${smallUnit}` : "");
  if (s < 60) return `${s} s`;
  if (s < 3600) return `${Math.floor(s / 60)} min`;
  if (s < 86400) return two(s / 3600, "h", (s % 3600) / 60, "min");
  return two(s / 86400, "d", (s % 86400) / 3600, "h");
}

export const secondsBetween = (from, to) => (new Date(to) - new Date(from)) / 1000;

// now is the station's time, since its clock and the browser's may be years apart.
export const ago = (time, now) => (time ? `${duration(secondsBetween(time, now))} ago` : "never");

export function place(latitude, longitude) {
  const part = (degrees, signs) => `${Math.abs(degrees).toFixed(3)}° ${signs[+(degrees < 0)]}`;
  return `${part(latitude, "NS")} ${part(longitude, "EW")}`;
}
