// Decides which marks have room for a badge and for a name. The rest are dots.
// It depends on the zoom alone, so nothing flickers or is worked out again while the map is moved.

import { badgeRadius } from "./badges.js";
import { camera } from "./camera.js";
import { symbolName } from "./symbols.js";

const cell = 64;
// Among more marks than crowd, badges keep so many pixels apart, or they would hide the map.
const [crowd, spacing] = [150, 52];
const [letterWidth, lineHeight] = [6.7, 13];

// Boxes that are taken, filed by the cells that they touch.
class Room {
  cells = new Map();

  *near({ left, top, right, bottom }) {
    for (let x = Math.floor(left / cell); x <= right / cell; x++) {
      for (let y = Math.floor(top / cell); y <= bottom / cell; y++) {
        const key = x * 2 ** 23 + y;
        yield this.cells.get(key) ?? this.cells.set(key, []).get(key);
      }
    }
  }

  take(box) {
    const lists = [...this.near(box)];
    const free = !lists.some((list) => list.some((b) => b.left < box.right && box.left < b.right && b.top < box.bottom && box.top < b.bottom));
    if (free) lists.forEach((list) => list.push(box));
    return free;
  }
}

const around = (x, y, width, height) => ({ left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 });

// The second line of a name: the temperature, or what a symbol is that has no picture.
function note(mark) {
  if (!mark.look.glyph) return symbolName(mark);
  return mark.weather?.temperature_c === undefined ? "" : `${Math.round(mark.weather.temperature_c)} °C`.replace("-", "−");
}

// Returns the sightings that have a place, each with `badged` and `label`. Those that come first are served first.
export function layOut(sightings, home) {
  const room = new Room();
  const box = (place, dx, dy, width, height) => around(place.x * camera.side + dx, place.y * camera.side + dy, width, height);
  function label(place, name, note = "") {
    const [width, height] = [Math.max(name.length * letterWidth, note.length * 5.4), note ? 2 * lineHeight - 2 : lineHeight];
    const [across, down] = [badgeRadius + 5 + width / 2, badgeRadius + 4 + height / 2];
    const [dx, dy] = [[across, 0], [-across, 0], [0, down], [0, -down]].find((side) => room.take(box(place, ...side, width, height))) ?? [];
    return dx !== undefined && { name, note, side: Math.sign(dx), dx: dx - (Math.sign(dx) * width) / 2, dy: dy - (note ? 5.5 : 0) };
  }
  const side = 2 * badgeRadius;
  if (home) room.take(box(home, 0, 0, side, side));
  const located = sightings.filter((s) => s.mark.place);
  const apart = located.length > crowd && new Room();
  const fits = (place) => (!apart || apart.take(box(place, 0, 0, 1.4 * spacing, spacing))) && room.take(box(place, 0, 0, side, side));
  if (apart && home) apart.take(box(home, 0, 0, 2 * spacing, spacing));
  const placed = located.map((s) => ({ ...s, badged: fits(s.mark.place) }));
  const homeLabel = home && label(home, home.call);
  placed.filter((s) => s.badged).forEach((s) => (s.label = label(s.mark.place, s.mark.name, note(s.mark))));
  return { placed, homeLabel };
}
