// The common APRS symbols, drawn on a square of 24. A glyph is a path to fill, and one to stroke.

const disc = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
const wheels = (left, right) => disc(left, 17.4, 2.3) + disc(right, 17.4, 2.3);

const glyphs = {
  car: ["M1.5 16v-3.3l3.5-1.2L7.8 6.5h7.7l3.5 5 3.5 1V16h-2.4a3.3 3.3 0 0 0-6.2 0h-3.8a3.3 3.3 0 0 0-6.2 0zM7.3 11.3H11V8.2H9zM12.6 11.3h4.1l-2.1-3.1h-2z" + wheels(7, 17)],
  van: ["M2 16V5.5h14l6 6.5v4h-1.9a3.3 3.3 0 0 0-6.2 0h-3.8a3.3 3.3 0 0 0-6.2 0zM13.5 7.5v4h5.3l-3.6-4z" + wheels(7, 17)],
  truck: ["M1.5 5h12.5v9.2H1.5zM15.3 8h4l3.2 4.2V16h-1.5l-2-1.8h-3.7zM17 9.7v2.5h3.3l-1.9-2.5z" + wheels(6, 17.5)],
  bus: ["M1.5 5.5h19.5l1.5 5V16h-2.4a3.3 3.3 0 0 0-6.2 0h-3.8a3.3 3.3 0 0 0-6.2 0H1.5zM3.5 7.5v3.5h4.5V7.5zM9.7 7.5v3.5h4.5V7.5zM16 7.5v3.5h4.5l-1-3.5z" + wheels(7, 17)],
  train: ["M8 2.5h8l2.5 2.5v11L16 18H8l-2.5-2V5zM8 6v5h8V6z" + disc(9, 14.5, 1.2) + disc(15, 14.5, 1.2), "M9 18l-2.5 3.5M15 18l2.5 3.5"],
  bicycle: ["", disc(5.5, 15.5, 3.8) + disc(18.5, 15.5, 3.8) + "M5.5 15.5L10 9h6.5M18.5 15.5L15.5 5.5h-2M8 7h3M10 9l2 6.5 4.5-6.5"],
  motorcycle: ["M4 9h6l2-1.5h4.5v3L13 16H9.5L8 12H4z", disc(5, 16.5, 3) + disc(19, 16.5, 3) + "M19 16.5L15.5 5H13"],
  person: [disc(13, 3.8, 2.4), "M12.3 8.5L11 14l3.5 3v4.5M11 14l-3.5 7.5M7 12.5l1.5-3 3.8-1 2 3.5 3.2 1"],
  house: ["M12 3l10 9h-3v8.5h-5V14h-4v6.5H5V12H2z"],
  tent: ["M12 3.5L22.5 20H15.5L12 13l-3.5 7h-7z"],
  star: ["M12 1.5l3 6.8 7.4.7-5.6 4.9 1.7 7.3L12 17.4l-6.5 3.8 1.7-7.3L1.6 9 9 8.3z"],
  gateway: ["", disc(12, 12, 9) + "M3 12h18M12 3c-5.5 5-5.5 13 0 18 5.5-5 5.5-13 0-18"],
  tower: [disc(12, 8.5, 2.3), "M7.5 21.5L12 9l4.5 12.5M9.2 17.5h5.6M6.5 4a7 7 0 0 0 0 9M17.5 4a7 7 0 0 1 0 9"],
  dish: ["M4.5 6L17 18.5A8.850 8.850 0 0 1 4.5 6z" + disc(17, 6, 2), "M11 12l6-6M7.5 18l-2 3.5h7"],
  weather: ["M6.5 19a4.8 4.8 0 0 1-.5-9.5 6.3 6.3 0 0 1 12-.3 4.9 4.9 0 0 1-.5 9.8z"],
  balloon: ["M12 1.5a7 7 0 0 1 7 7c0 3.5-3.5 6-5.3 8.3h-3.4C8.5 14.5 5 12 5 8.5a7 7 0 0 1 7-7zM9.7 18.5h4.6l-.5 4h-3.6z"],
  aircraft: ["M12 1.5l1.7 2.5v5l8.8 5v2.2l-8.8-2.6v4.6l2.8 2.2V22L12 21l-4.5 1v-1.6l2.8-2.2v-4.6l-8.8 2.6V14l8.8-5V4z"],
  helicopter: ["M1.5 8h2l1 2.5H10L12 8.5h4c3.5 0 6 3 6 5.5L20 16h-8l-3-3.5H2.5z", "M6 5h16M14 5v4M11 19.5h10M14 16v3.5M18 16v3.5"],
  satellite: ["M9.5 8h5v8h-5zM1 8.5h6.5v7H1zM16.5 8.5H23v7h-6.5z", "M7 12h10M12 8V4M8.5 19.5a6 6 0 0 0 7 0"],
  sail: ["M13 2l7.5 13H13zM11 5.5V15H4.5zM2.5 16.7h19L18 21H6z"],
  ship: ["M1.5 14h21L19 20H4.5zM6 8.5h10l2 4H6zM8.5 4h3.5v3H8.5z"],
  cross: ["M9 3h6v6h6v6h-6v6H9v-6H3V9h6z"],
  fire: ["M12 1.5c1 5 7 7.5 7 13.5a7 7 0 0 1-14 0c0-2.5 1.3-4.5 2.7-5.7.3 1.7 1 2.7 2 3C9 8 10 4 12 1.5z"],
  shield: ["M12 2l8 3v7c0 5-3.5 8.5-8 10-4.5-1.5-8-5-8-10V5z"],
  warning: ["M12 2l11 18.5H1zM10.8 8.5v6h2.4v-6zM10.8 16v2.4h2.4V16z"],
  computer: ["M4 5h16v11H4zM6 7v7h12V7zM1.5 17.5h21L21 20H3z"],
  phone: ["M6.5 2h11v20h-11zM8.5 4.5V17h7V4.5z"],
  dot: [disc(12, 12, 5)],
};

// Each glyph with its group, which gives the colour, and its codes in the primary and in the alternate table.
const table = [
  ["car", "road", ">j", ">"], ["van", "road", "vR", "kv"], ["truck", "road", "ku", "u"], ["bus", "road", "U", ""], ["train", "road", "=", ""],
  ["motorcycle", "road", "<", ""], ["bicycle", "foot", "b", ""], ["person", "foot", "[", "["], ["tent", "foot", ";", ";"], ["phone", "foot", "$", ""],
  ["house", "fixed", "-y", "-"], ["computer", "fixed", "lL?xZ", ""], ["dot", "fixed", "/", "/0"],
  ["star", "network", "#", "#"], ["gateway", "network", "&I", "&"], ["tower", "network", "rnm", ""], ["dish", "network", "`", ""],
  ["weather", "water", "_W", "_W"], ["sail", "water", "Y", ""], ["ship", "water", "sC", "s"],
  ["balloon", "air", "O", ""], ["aircraft", "air", "'^g", "^"], ["helicopter", "air", "X", ""], ["satellite", "air", "", "S"],
  ["cross", "rescue", "+aAh", ""], ["fire", "rescue", ":df", ""], ["shield", "rescue", "!P", ""], ["warning", "rescue", "", "!'"],
];

export const groups = [...new Set(table.map(([, group]) => group))];

const looks = new Map(table.flatMap(([glyph, group, primary, alternate]) =>
  [...[...primary].map((code) => `/${code}`), ...[...alternate].map((code) => `\\${code}`)].map((symbol) => [symbol, { glyph: glyphs[glyph], group }])));

// How a symbol is shown: its group, a glyph unless it has to be named, and the character on it, if any.
export function look(symbol = "//") {
  if (symbol.length !== 2) return { group: "fixed" };
  const overlay = /[0-9A-Z]/.test(symbol[0]) ? symbol[0] : "";
  return { group: "fixed", ...looks.get((symbol[0] === "/" ? "/" : "\\") + symbol[1]), overlay };
}

export const symbolName = (mark) => mark.symbol_name ?? (mark.symbol ? `symbol ${mark.symbol}` : "");
